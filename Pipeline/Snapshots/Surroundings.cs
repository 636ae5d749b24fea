using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>What its connections, and the other copies of its nodes, add to a block's rows of A_c.</summary>
/// <remarks>
/// Jumps vanish on continuous functions, so A_c is the sum of the blocks' N and of the connections between them.
/// </remarks>
/// <param name="Copied">The unknowns that have other copies.</param>
/// <param name="Shares">The diagonal of D.</param>
/// <param name="Rim">The entries among the block's own nodes.</param>
/// <param name="Ring">The entries that lead to the nodes around it.</param>
internal sealed record Surroundings(Stored<int> Copied, ArraySegment<double> Shares, Stored<StencilEntry> Rim, Couplings Ring)
{
    [ThreadStatic]
    private static Walk? walk;

    public static Surroundings Of(Gluing gluing, int block, Stencil[] free, Store store) =>
        (walk ??= new()).Around(gluing, block, free, store);

    // Each thread keeps one, so that its lists grow once.
    private sealed class Walk
    {
        private readonly List<int> copied = [], columns = [];
        private readonly List<double> values = [];
        private readonly List<CouplingRow> rows = [];
        private readonly List<StencilEntry> rim = [];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Surroundings Around(Gluing gluing, int block, Stencil[] free, Store store)
        {
            Clear();
            var copies = gluing.Copies;
            var start = gluing.Start(block);
            var own = free[block];
            var leaders = copies.Leaders.AsSpan(start, own.Shape.Count);
            var shares = store.Unset(leaders.Length);
            shares.AsSpan().Fill(1);
            var ownUnknown = Places.Borrow(copies.Leaders.Length);
            Places.Assign(ownUnknown, leaders, 0);
            for (var unknown = 0; unknown < leaders.Length; unknown++)
            {
                if (copies.ClassOf(start + unknown) < 0)
                    continue;
                var earlierEntries = columns.Count;
                var diagonal = 0.0;
                foreach (var copy in copies.Members(copies.ClassOf(start + unknown)))
                {
                    if (copy == start + unknown)
                        continue;
                    var other = gluing.BlockWith(copy);
                    var row = copy - gluing.Start(other);
                    var otherLeaders = copies.Leaders.AsSpan(gluing.Start(other)..gluing.Start(other + 1));
                    AddRow(own, unknown, free[other], row, otherLeaders, ownUnknown);
                    diagonal += free[other].Diagonal[row];
                }
                copied.Add(unknown);
                shares[unknown] = own.Diagonal[unknown] / (own.Diagonal[unknown] + diagonal);
                rim.Add(new(unknown, Band: -1, diagonal));
                rows.Add(new(unknown, columns.Count - earlierEntries));
            }
            Places.Clear(ownUnknown, leaders);
            Places.Return(ownUnknown);
            foreach (var face in gluing.Form.Faces(gluing.Form.Coarse.Blocks[block]))
                AddConnections(face);
            return new(store.Copy(copied), shares, store.Copy(rim), new(rows, columns, values, store));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void AddConnections(Face face)
        {
            if (face.Other is not { Start: var otherStart })
                return;
            foreach (var (own, other, weight) in face.Connections)
            {
                if (weight == 0)
                    continue;
                rim.Add(new(own, Band: -1, weight));
                rows.Add(new(own, 1));
                AddToRing(otherStart + other, -weight);
            }
        }

        // One row of another block's N. An entry among the own nodes is taken from the row of its earlier end.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void AddRow(Stencil own, int unknown, Stencil other, int row, ReadOnlySpan<int> otherLeaders, int[] ownUnknown)
        {
            var bands = other.Bands;
            for (var band = 0; band < other.BandCount; band++)
            {
                var offset = other.Offset(band);
                var ahead = bands[band * otherLeaders.Length + row];
                var behind = row >= offset ? bands[band * otherLeaders.Length + row - offset] : 0;
                if (ahead != 0 && ownUnknown[otherLeaders[row + offset]] >= 0)
                    rim.Add(new(unknown, own.BandLike(other, band), ahead));
                else if (ahead != 0)
                    AddToRing(otherLeaders[row + offset], ahead);
                if (behind != 0 && ownUnknown[otherLeaders[row - offset]] < 0)
                    AddToRing(otherLeaders[row - offset], behind);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void AddToRing(int leader, double value)
        {
            columns.Add(leader);
            values.Add(value);
        }

        private void Clear()
        {
            copied.Clear();
            rows.Clear();
            columns.Clear();
            values.Clear();
            rim.Clear();
        }
    }
}
