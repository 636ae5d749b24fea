using System.Diagnostics;
using System.Text.Json;
using CemFunctional;

namespace Benchmark;

/// <summary>An offline space on 32² blocks, built afresh and rebuilt after one block's κ has changed. Each is a median.</summary>
internal static class RebuildTimes
{
    private const int Blocks = 32, Width = 16, Rounds = 9;

    public static void Print()
    {
        var rock = Media.Channels(Blocks * Width);
        Dictionary<string, double> seconds = [];
        (string, Localization)[] bases = [("blended", Localization.Default), ("truncated", Localization.Truncated(2))];
        foreach (var (name, localization) in bases)
        {
            GalerkinSpace Fresh(Medium medium) => new Problem(medium, Boundary.Drop(Axis.X), Source.None)
                .Snapshots([Blocks, Blocks]).Auxiliary().Localize(localization).Galerkin();
            var space = Fresh(rock);
            var rounds = Enumerable.Range(1, Rounds).Select(round => Changed(rock, new(3 * round, 30 - 2 * round)))
                .Select(medium => (Fresh: Seconds(() => Fresh(medium)), Rebuilt: Seconds(() => space.RebuiltFor(medium))))
                .ToArray();
            seconds[$"{name} fresh"] = rounds.Select(round => round.Fresh).Order().ElementAt(Rounds / 2);
            seconds[$"{name} rebuilt"] = rounds.Select(round => round.Rebuilt).Order().ElementAt(Rounds / 2);
        }

        Console.WriteLine(JsonSerializer.Serialize(seconds));
    }

    private static Medium Changed(Medium rock, GridIndex block)
    {
        bool IsInBlock(GridIndex cell) => cell.X / Width == block.X && cell.Y / Width == block.Y;
        var values = rock.Permeability(Axis.X).Select((kappa, cell) => IsInBlock(rock.Grid.Cell(cell)) ? 10 * kappa : kappa);
        return Medium.Create(rock.Grid, values).ThrowIfFail();
    }

    private static double Seconds(Func<GalerkinSpace> build)
    {
        var clock = Stopwatch.StartNew();
        _ = build().Dofs;
        return clock.Elapsed.TotalSeconds;
    }
}
