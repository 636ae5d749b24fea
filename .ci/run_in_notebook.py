#!/usr/bin/env python3
"""Runs C# in dotnet-interactive, one argument a cell, and prints what a notebook would show.

Usage: run_in_notebook.py DOTNET_INTERACTIVE CELL...
"""
import json
import os
import subprocess
import sys


def run(kernel, number, code):
    command = {"token": str(number), "commandType": "SubmitCode", "command": {"code": code, "targetKernelName": "csharp"}}
    print(json.dumps(command), file=kernel.stdin, flush=True)
    for line in kernel.stdout:
        if not line.startswith("{"):
            continue
        message = json.loads(line)
        kind, event = message.get("eventType"), message.get("event")
        if kind in ("StandardOutputValueProduced", "ReturnValueProduced"):
            print(event["formattedValues"][0]["value"], end="\n" if kind == "ReturnValueProduced" else "")
        if kind == "CommandSucceeded":
            return
        if kind == "CommandFailed":
            sys.exit(event["message"])
    sys.exit("The kernel ended early.")


def main(host, *cells):
    quiet = os.environ | {"DOTNET_INTERACTIVE_CLI_TELEMETRY_OPTOUT": "1"}
    with subprocess.Popen([host, "stdio"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=quiet) as kernel:
        try:
            for number, code in enumerate(cells):
                run(kernel, number, code)
        finally:
            kernel.kill()


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) > 2 else sys.exit(__doc__)
