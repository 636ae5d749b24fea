using System.Runtime.Intrinsics;

namespace CemFunctional;

/// <summary>The faces that join each upper side of the box to the lower, with the terms of a <see cref="CellFace"/>.</summary>
/// <remarks>The rank with the upper cell works out a face's flux, and sends it back to that with the lower.</remarks>
internal sealed record PeriodicSides : Term
{
    // For each side, the faces of this rank's cells on it, with none where a cell is inactive.
    private readonly HalfFace?[][] halves;

    // For each axis, the penalty of each face on the upper side.
    private readonly double[][] penalties;

    /// <param name="layout">The nodes.</param>
    /// <param name="half">Gives an active cell's part of the face on one of its sides.</param>
    /// <param name="penaltiesOn">Gives a penalty for each cell on an upper side of this rank's box.</param>
    public PeriodicSides(NodeLayout layout, Func<GridIndex, Side, HalfFace> half, Func<Side, double[]> penaltiesOn)
        : base(layout, "boundary")
    {
        var sides = Sides.Of(Grid);
        halves = Array.ConvertAll(sides, side => Array.ConvertAll(
            Grid.Layer(side).ToArray(), cell => layout.IsFree(cell) ? half(cell, side) : (HalfFace?)null));
        penalties = Array.ConvertAll(Array.FindAll(sides, Sides.IsUpper), side => penaltiesOn(side)[..halves[(int)side].Length]);
        var edges = new List<FarEdge>();
        for (var axis = 0; axis < penalties.Length; axis++)
        {
            // The trapezoidal rule gives each corner a quarter of the penalty.
            for (var corner = 0; corner < 4; corner++)
            {
                var beyond = OfLowerFaces(axis, face => layout.Nodes.AddressOf(face.Trace[corner]));
                edges.AddRange(OpenFaces(axis).Select(n =>
                    new FarEdge(layout.Nodes.AddressOf(Upper(axis, n).Trace[corner]), beyond[n], penalties[axis][n] / 4)));
            }
        }

        Edges = [.. edges];
    }

    public override bool HasMatrix => true;

    private Grid Grid => Layout.Coarse.Grid;

    // The sums are compensated, for the reason that they are between blocks.
    public override double AddResidual(double[] y, double[] u, double[] outflows)
    {
        var (rest, work) = (Vectors.Zeros(y.Length), 0.0);
        for (var axis = 0; axis < penalties.Length; axis++)
        {
            var (states, upper) = (States(axis, u, Jumps[axis]), Sides.Of(axis, upper: true));
            var flow = 0.0;
            foreach (var n in OpenFaces(axis))
            {
                var jump = CellFace.Mass(states[n].Value);
                states[n] = new(jump, penalties[axis][n] * jump - CellFace.Mass(states[n].Flux));
                Upper(axis, n).Add(y, rest, states[n].Flux, jump);
                flow += Vector256.Sum(states[n].Flux);
            }

            var returned = Grid.Subdomains.Beyond(axis, upper: false, wraps: true,
                cell => states is [] ? default : states[Grid.Layer(upper).Number(cell)]);
            foreach (var (n, face) in halves[(int)upper.Opposite()].Index())
                face?.Add(y, rest, -returned[n].Flux, -returned[n].Value);
            outflows[(int)upper] += flow;
            outflows[(int)upper.Opposite()] -= flow;
            work += flow * Jumps[axis];
        }

        Layout.Nodes.Combined(y, 1, rest, into: y);
        return work;
    }

    public override double Energy(double[] v)
    {
        static double OnFace(State state, double penalty) =>
            Vector256.Sum(CellFace.Mass(state.Value) * (penalty * state.Value - 2.0 * state.Flux));
        return penalties.Select((onSide, axis) => States(axis, v, given: 0).Zip(onSide, OnFace).Sum()).Sum();
    }

    public override StencilTerm[] On(Block block) => throw new CemException(FaultKind.BadInput, "sides", name =>
        $"No patch reaches round periodic sides, so they allow no modes and no direct solve. Use {name("sweep")}.");

    private HalfFace Upper(int axis, int face) => halves[2 * axis + 1][face]!.Value;

    private IEnumerable<int> OpenFaces(int axis) =>
        Enumerable.Range(0, penalties[axis].Length).Where(n => penalties[axis][n] > 0);

    // For each face on an upper side, a value of the lower side's face that it meets.
    private T[] OfLowerFaces<T>(int axis, Func<HalfFace, T> value)
        where T : unmanaged
    {
        var (faces, cells) = (halves[2 * axis], Grid.Layer(Sides.Of(axis, upper: false)));
        return Grid.Subdomains.Beyond(axis, upper: true, wraps: true,
            cell => faces is not [] && faces[cells.Number(cell)] is { } face ? value(face) : default);
    }

    // On each upper face, the jump in u less the given one, and the mean flux.
    private State[] States(int axis, double[] u, double given)
    {
        var beyond = OfLowerFaces(axis, face => new State(face.Trace.Of(u), face.Flux(u)));
        var states = new State[penalties[axis].Length];
        foreach (var n in OpenFaces(axis))
        {
            var own = Upper(axis, n);
            states[n] = new(own.Trace.Of(u) - beyond[n].Value - Vector256.Create(given), own.Flux(u) - beyond[n].Flux);
        }

        return states;
    }

    private readonly record struct State(Vector256<double> Value, Vector256<double> Flux);
}
