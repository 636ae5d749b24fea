#!/usr/bin/python3
"""Runs `cem` under Open MPI and under MPICH: its results against one process's, and what it does when things go wrong.

Usage: verify_ranks.py CEM. Needs Debian's openmpi-bin, mpich, python3-numpy, python3-vtk9, python3-tifffile and iproute2.
"""
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import tifffile
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPRectilinearGridReader, vtkXMLRectilinearGridReader

from verify_files import Tally

LAUNCHERS = {"Open MPI": ["mpiexec.openmpi", "--oversubscribe"], "MPICH": ["mpiexec.mpich"]}
OTHER_LIBRARY = {"Open MPI": "libmpich.so.12", "MPICH": "libmpi.so.40"}
DROP = ["--pressure", "xmin=1", "--pressure", "xmax=0"]
SWEEP = ["--method", "sweep", "--tolerance", "1e-7"]

# A run that takes so long has hung. One that has lost a rank must end sooner.
HUNG, PROMPT = 180, 15

if os.geteuid() == 0:
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")


def run(*words, **settings):
    return subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=HUNG, stdin=subprocess.DEVNULL,
                          env=os.environ | settings)


def result_of(*words):
    done = run(*words, "--json")
    if done.returncode != 0:
        raise RuntimeError(f"exit {done.returncode}: {done.stderr.strip()}")
    result = json.loads(done.stdout)
    del result["seconds"]
    return result


def errors_in(done):
    return [line for line in done.stderr.splitlines() if line.startswith("error:")]


def write_inputs():
    """Returns the flags of each problem."""
    random = np.random.default_rng(1)
    pores = (random.random((22, 26, 30)) < .55).astype(np.uint8)
    np.save("pores.npy", pores)
    pores.tofile("pores.raw")
    tifffile.imwrite("pores.tif", pores[:, ::-1])
    os.mkdir("slices")
    for z, layer in enumerate(pores):
        tifffile.imwrite(f"slices/{z}.tif", layer[::-1])
    np.save("thin.npy", 10 ** random.uniform(-3, 3, (2, 40, 50)))
    corner = np.zeros((12, 12, 60))
    corner[:2, :2, :2] = 1
    np.save("corner.npy", corner)
    winding = np.zeros((41, 41))
    winding[::2] = winding[1::4, -1] = winding[3::4, 0] = 1
    np.save("winding.npy", winding)
    np.save("long.npy", 10 ** random.uniform(-4, 4, (100, 100, 100)))
    np.save("ones.npy", np.ones((8, 8)))
    for folder, value in (("first", 1), ("copy", 1), ("other", 100)):
        os.mkdir(folder)
        np.save(f"{folder}/rock.npy", np.full((8, 8), value))
        Path(folder, "rock.grdecl").write_text("DIMENS\n4 4 4 /\nDX\n64*1 /\nDY\n64*1 /\nDZ\n64*1 /\nINCLUDE\n'k.inc' /\n")
        Path(folder, "k.inc").write_text(f"PERMX\n64*{value} /\n")
    with open("wells.csv", "w", encoding="utf-8") as file:
        file.write("well,i,j,k,rate,pressure,index\nout,25,3,2,,0,9\n")
        file.writelines(f"in,{i},20,1:2,5,,1\n" for i in range(2, 50))
    with open("fixed.csv", "w", encoding="utf-8") as file:
        file.write("i,j,k,pressure,conductance\n25,20,1,1,\n26,21,2,2,\n10,35,1,-1,3\n")
    return {
        "wells and fixed cells": ["thin.npy", "--wells", "wells.csv", "--fixed", "fixed.csv"],
        "pores": ["pores.npy", *DROP],
        "more ranks than layers": ["thin.npy", "--pressure", "xmin=y^2", "--robin", "ymax=3:x", "--flux", "zmin=1"],
        "a rank with no active cell": ["corner.npy", "--pressure", "xmin=0", "--source", "1"],
        "a winding pore": ["winding.npy", "--scheme", "two-point", "--pressure", "ymin=1", "--pressure", "ymax=0"],
        "a closed box": ["thin.npy", "--pressure", "none", "--well", "1,1=1", "--well", "50,40,2=-1"],
    }


def agreement(one, many):
    """An energy is within its bound of the exact one, and each interval holds the true value."""
    energies = [result["steps"][-1]["energy"] for result in (one, many)]
    intervals = [(result.get("permeability_at_least", 0), result.get("permeability_at_most", 0)) for result in (one, many)]
    holds = (many["stop"] == "converged" and list(one) == list(many) and one.get("isolated_cells") == many.get("isolated_cells")
             and abs(energies[1] / energies[0] - 1) <= one["error_bound"] + many["error_bound"]
             and np.allclose(*intervals, rtol=1e-5))
    return holds, f"{many['stop']}, energies {energies}, intervals {intervals}"


def verify_results(check, cem, launcher, problems, alone):
    for name, flags in problems.items():
        for ranks in (1, 2, 3, 5):
            check(f"{name}, on {ranks}", *agreement(alone[name], result_of(*launcher, "-n", ranks, cem, "solve", *flags, *SWEEP)))


def verify_periodic(check, cem, launcher):
    flags = ["upscale", "thin.npy", "--sides", "periodic", "--tolerance", "1e-6"]
    one, many = result_of(cem, *flags)["tensor"], result_of(*launcher, "-n", 3, cem, *flags)["tensor"]
    check("periodic sides, on 3", np.allclose(one, many, rtol=0, atol=1e-6 * np.max(one)), f"{one} and {many}")


def verify_repeats(check, cem):
    def bits(launcher, field, *flags):
        result = result_of(*launcher, "-n", 3, cem, "solve", field, *flags, *DROP, "--out", "again")
        return result["steps"], result["error_bound"], Path("again/pressure.npy").read_bytes()

    first = bits(LAUNCHERS["Open MPI"], "pores.npy")
    for name, launcher in LAUNCHERS.items():
        check(f"under {name}", bits(launcher, "pores.npy") == first)
    for flags in (["pores.raw", "--cells", "30x26x22"], ["pores.tif"], ["slices"]):
        check(f"from {flags[0]}", bits(LAUNCHERS["MPICH"], *flags) == first)


def cell_data(reader, path):
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    arrays = {name: grid.GetCellData().GetArray(name) for name in ("permeability", "pressure", "velocity", "active")}
    arrays.update(x=grid.GetXCoordinates(), y=grid.GetYCoordinates(), z=grid.GetZCoordinates())
    return {name: vtk_to_numpy(array) for name, array in arrays.items()}


def verify_files(check, cem, launcher, flags):
    result_of(cem, "solve", *flags, *SWEEP, "--out", "one")
    result_of(*launcher, "-n", 5, cem, "solve", *flags, *SWEEP, "--out", "many")
    one = cell_data(vtkXMLRectilinearGridReader(), "one/solution.vtr") | {"npy": np.load("one/pressure.npy")}
    many = cell_data(vtkXMLPRectilinearGridReader(), "many/solution.pvtr") | {"npy": np.load("many/pressure.npy")}
    for name, wanted in one.items():
        slack = 1e-4 * np.nanmax(np.abs(wanted))
        check(name, wanted.shape == many[name].shape and np.allclose(wanted, many[name], rtol=0, atol=slack, equal_nan=True))


def in_folders(launcher, cem, first, second, *words):
    """The same command on two ranks, each in its own working directory."""
    def rank(folder):
        return ["-n", 1, "-wdir", os.path.abspath(folder), cem, "solve", *words]

    return run(*launcher, *rank(first), ":", *rank(second))


def verify_unknown_launcher(check, cem):
    done = run("mpiexec.mpich", "-pmi-port", "-n", 2, cem, "solve", "ones.npy", "--json")
    check("each process warns", done.stderr.count("warning: PMI_PORT") == done.stdout.count("PMI_PORT") == 2, done.stderr)


def verify_refusals(check, cem, name):
    launcher = LAUNCHERS[name]

    def refused(what, words, done):
        errors = errors_in(done)
        check(what, done.returncode == 2 and len(errors) == 1 and words in errors[0], f"exit {done.returncode}: {done.stderr}")

    bad = np.ones((9, 8, 7))
    bad[8, 7, 6] = -1
    np.save("bad.npy", bad)
    refused("a value that the last rank reads", "cell 7,8,9", run(*launcher, "-n", 3, cem, "solve", "bad.npy"))
    refused("a file that one rank lacks", "rock.npy: there is no such file", in_folders(launcher, cem, "first", ".", "rock.npy"))
    two_files = ["-n", 1, cem, "upscale", "first/rock.npy", "--json", ":", "-n", 1, cem, "upscale", "other/rock.npy", "--json"]
    refused("different arguments", "CEM_MPI=none", run(*launcher, *two_files))
    check("CEM_MPI=none lets them be", run(*launcher, *two_files, CEM_MPI="none").stdout.count('"converged"') == 2)
    for words in (["rock.npy"], ["rock.grdecl"], ["../ones.npy", "--source", "rock.npy"]):
        refused(f"other contents in {words[-1]}", "CEM_MPI=none", in_folders(launcher, cem, "first", "other", *words))
    check("equal copies will do", in_folders(launcher, cem, "first", "copy", "rock.npy").returncode == 0)
    refused("--reference", "stays on one machine", run(*launcher, "-n", 3, cem, "solve", "thin.npy", "--reference"))
    refused("the other MPI's library", "started 3 ranks, but",
            run(*launcher, "-n", 3, cem, "solve", "thin.npy", CEM_MPI=OTHER_LIBRARY[name]))


def ranks_of(job):
    """The cem processes below a launcher."""
    children = [int(child) for task in Path(f"/proc/{job}/task").iterdir() for child in (task / "children").read_text().split()]
    own = [job] if Path(f"/proc/{job}/comm").read_text().strip() == "cem" else []
    return own + [rank for child in children for rank in ranks_of(child)]


def signalled(cem, launcher, number):
    """Sends the last rank a signal after step 2. Returns the exit code, and the time that the job then took."""
    shutil.rmtree("cut", ignore_errors=True)
    words = [*launcher, "-n", "3", cem, "solve", "long.npy", *DROP, "--tolerance", "1e-12", "--out", "cut"]
    with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as job:
        try:
            next(line for line in job.stdout if line.startswith("   2 "))
            os.kill(ranks_of(job.pid)[-1], number)
            since = time.monotonic()
            job.communicate(timeout=HUNG)
            return job.returncode, time.monotonic() - since
        finally:
            job.terminate()


def verify_signals(check, cem, launcher):
    code, seconds = signalled(cem, launcher, signal.SIGKILL)
    check("a killed rank ends the job", code != 0 and seconds < PROMPT, f"exit {code} after {seconds:.1f} s")
    check("a killed rank leaves no result", not os.path.exists("cut"))
    code, _ = signalled(cem, launcher, signal.SIGTERM)
    result = json.loads(Path("cut/result.json").read_text())
    is_kept = result["stop"] == "interrupted" and len(result["steps"]) >= 3 and np.isfinite(np.load("cut/pressure.npy")).all()
    check("SIGTERM keeps the last step", code == 130 and is_kept, f"exit {code}, {result['stop']}")


def verify_script(check, app):
    printed = {name: run(*launcher, "-n", 3, app, TERM="dumb").stdout for name, launcher in LAUNCHERS.items()}
    for name, text in printed.items():
        check(f"under {name}", text.startswith("Converged on 3: 1.600000,") and text.endswith("is 0.3500.\n"), text)


def build_script():
    """Examples/Ranks.csx as a file-based app."""
    root = Path(__file__).resolve().parent.parent
    head = f"#:project {root}/Pipeline/CemFunctional.csproj\n#:property PublishAot=false\nusing static System.Console;"
    Path("ranks.cs").write_text((root / "Examples/Ranks.csx").read_text().replace('#load "References.csx"', head))
    subprocess.run(["dotnet", "build", "ranks.cs", "-o", "script"], check=True, capture_output=True)
    return os.path.abspath("script/ranks")


def verify_network(check, cem, flags, alone):
    """Two hosts on this machine, each with its own network and name, and a cable between them."""
    hosts = {f"10.77.0.{n}": f"cem{os.getpid()}-{n}" for n in (1, 2)}
    first, second = hosts.values()
    shell = Path("remote-shell").resolve()
    shell.write_text(f'#!/bin/sh\nhost=cem{os.getpid()}-${{1##*.}}; shift\n'
                     'exec ip netns exec $host unshare --uts sh -c "hostname $host; $*"\n')
    shell.chmod(0o755)

    def ip(line):
        return subprocess.run(["ip", *line.split()], check=True, capture_output=True, text=True).stdout

    try:
        for name in hosts.values():
            ip(f"netns add {name}")
        ip(f"link add cable netns {first} type veth peer name cable netns {second}")
        for address, name in hosts.items():
            for line in (f"addr add {address}/24 dev cable", "link set cable up", "link set lo up"):
                ip(f"-n {name} {line}")
        launcher = ["ip", "netns", "exec", first, "mpiexec.openmpi", "--host", ",".join(f"{address}:2" for address in hosts),
                    "--bind-to", "none", "--mca", "plm_rsh_agent", shell, "--mca", "pml", "ob1", "--mca", "btl", "tcp,self"]
        check("the result", *agreement(alone, result_of(*launcher, "-n", 4, cem, "solve", *flags, *SWEEP)))
        sent = json.loads(ip(f"-n {second} -json -statistics link show cable"))[0]["stats64"]["tx"]["bytes"]
        check("the halos cross the cable", sent > 200_000, f"{sent} bytes")
    finally:
        for name in hosts.values():
            subprocess.run(["ip", "netns", "delete", name], capture_output=True)


def main(cem):
    tally = Tally()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        problems = write_inputs()
        alone = {name: result_of(cem, "solve", *flags, *SWEEP) for name, flags in problems.items()}
        for name, launcher in LAUNCHERS.items():
            tally.case(name, verify_results, cem, launcher, problems, alone)
            tally.case(name, verify_periodic, cem, launcher)
            tally.case(f"{name} refuses", verify_refusals, cem, name)
            tally.case(name, verify_signals, cem, launcher)
        tally.case("a launcher that is not understood", verify_unknown_launcher, cem)
        tally.case("the same bits", verify_repeats, cem)
        tally.case("3D files", verify_files, cem, LAUNCHERS["Open MPI"], problems["pores"])
        tally.case("2D files", verify_files, cem, LAUNCHERS["MPICH"], ["thin.npy", "--layer", "1", *DROP])
        tally.case("a script", lambda check: verify_script(check, build_script()))
        if run("unshare", "--net", "--uts", "true").returncode == 0:
            tally.case("over TCP", verify_network, cem, problems["pores"], alone["pores"])
        else:
            print("over TCP: not run, since this user may not make network namespaces")
        os.chdir("/")
    tally.finish()


if __name__ == "__main__":
    main(os.path.abspath(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
