using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>One block's rows of the glued basis's Gram matrix, a(ψ,ψ′) = Dφ′·(A_c·Dφ), up to their diagonals.</summary>
internal sealed class GluedRows
{
    private readonly AuxiliarySpace auxiliary;
    private readonly Gluing gluing;
    private readonly GluedBlock block;

    // Dφ of the block's modes.
    private readonly ArraySegment<double>[] shared;

    // The earlier blocks that are met; and for each of their modes, the products with the own modes.
    private readonly List<int> neighbours = [];
    private readonly List<double[]> products = [];

    private GluedRows(AuxiliarySpace auxiliary, int number, Store temporary)
    {
        this.auxiliary = auxiliary;
        gluing = auxiliary.Snapshots.Form.Gluing;
        block = gluing[number];
        shared = Array.ConvertAll(auxiliary.ModeValues(number), mode =>
        {
            var values = temporary.Unset(mode.Length);
            Vectors.Multiply(values, block.Shares, mode);
            return values;
        });
    }

    public static SparseRow[] Of(AuxiliarySpace auxiliary, int number)
    {
        using var temporary = Store.Temporary();
        var rows = new GluedRows(auxiliary, number, temporary);
        var held = rows.block.Held(temporary);
        var images = Array.ConvertAll(rows.shared, mode =>
        {
            var image = temporary.Zeros(mode.Count);
            held.Apply(new Panel(image, 1), 1, new(mode, 1));
            return image;
        });
        rows.AddOwnNodes(images);
        rows.AddRing(temporary);
        return [.. images.Select(rows.Row)];
    }

    // A_c·Dφ on the block's own nodes meets the other blocks' modes at their copies.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddOwnNodes(ArraySegment<double>[] images)
    {
        var atNode = new double[images.Length];
        foreach (var unknown in block.Copied)
        {
            for (var mode = 0; mode < images.Length; mode++)
                atNode[mode] = images[mode][unknown];
            AddNode(block.Start + unknown, atNode);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRing(Store temporary)
    {
        var columns = block.Ring.Columns;
        var values = block.Ring.Values;
        var count = shared.Length;
        var images = temporary.Unset(columns.Length * count).AsSpan();
        var atRow = temporary.Unset(count).AsSpan();
        var leaders = new List<int>();
        var slots = Places.Borrow(gluing.Copies.Leaders.Length);
        var at = 0;
        foreach (var (row, entries) in block.Ring.Rows)
        {
            for (var mode = 0; mode < count; mode++)
                atRow[mode] = shared[mode][row];
            for (var end = at + entries; at < end; at++)
            {
                // A node's leader is its copy in the earliest block, and only earlier blocks count.
                if (columns[at] >= block.Start)
                    continue;
                ref var slot = ref slots[columns[at]];
                if (slot < 0)
                {
                    slot = leaders.Count;
                    leaders.Add(columns[at]);
                    images.Slice(slot * count, count).Clear();
                }
                var image = images.Slice(slot * count, count);
                for (var mode = 0; mode < image.Length; mode++)
                    image[mode] += values[at] * atRow[mode];
            }
        }
        for (var slot = 0; slot < leaders.Count; slot++)
        {
            slots[leaders[slot]] = -1;
            AddNode(leaders[slot], images.Slice(slot * count, count));
        }
        Places.Return(slots);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddNode(int unknown, ReadOnlySpan<double> images)
    {
        var number = gluing.Copies.ClassOf(unknown);
        var copies = number < 0 ? [unknown] : gluing.Copies.Members(number);
        foreach (var copy in copies)
        {
            if (copy >= block.Start)
                return;
            var other = gluing[gluing.BlockWith(copy)];
            var share = other.Shares[copy - other.Start];
            var modes = auxiliary.ModeValues(other.Number);
            var sums = ProductsWith(other.Number, modes.Length);
            for (var mode = 0; mode < modes.Length; mode++)
            {
                var value = share * modes[mode][copy - other.Start];
                for (var own = 0; own < images.Length; own++)
                    sums[mode * images.Length + own] += value * images[own];
            }
        }
    }

    private double[] ProductsWith(int neighbour, int modes)
    {
        var known = neighbours.IndexOf(neighbour);
        if (known >= 0)
            return products[known];
        neighbours.Add(neighbour);
        products.Add(new double[modes * shared.Length]);
        return products[^1];
    }

    private SparseRow Row(ArraySegment<double> image, int own)
    {
        var count = own + 1 + products.Sum(each => each.Length) / shared.Length;
        var row = new SparseRow(new int[count], new double[count]);
        var at = 0;
        for (var mode = own; mode >= 0; mode--)
        {
            row.Columns[at] = auxiliary.FirstMode(block.Number) + mode;
            row.Values[at++] = Vectors.Dot(shared[mode], image);
        }
        for (var n = 0; n < neighbours.Count; n++)
        {
            for (var mode = 0; mode < products[n].Length / shared.Length; mode++)
            {
                row.Columns[at] = auxiliary.FirstMode(neighbours[n]) + mode;
                row.Values[at++] = products[n][mode * shared.Length + own];
            }
        }
        return row;
    }
}
