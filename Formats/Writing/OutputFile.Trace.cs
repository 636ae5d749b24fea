using System.Text;
using CemFunctional.Formats;

namespace CemFunctional;

public sealed partial record OutputFile
{
    /// <summary>
    /// <c>solution.vtr</c> of the traced solution, with both times of flight and each cell's injector and producer.
    /// </summary>
    public static OutputFile TracedVtr(FlowDiagnostics traced)
    {
        ThrowIfNull(traced);
        return VtrOf(traced.Solution, traced);
    }

    /// <summary><c>solution.vtu</c>, likewise.</summary>
    public static OutputFile TracedVtu(FlowDiagnostics traced)
    {
        ThrowIfNull(traced);
        return VtuOf(traced.Solution, traced);
    }

    /// <summary><c>allocation.csv</c>: a row for each injector and producer, with their rate and their pore volumes.</summary>
    public static OutputFile Allocation(FlowDiagnostics traced)
    {
        ThrowIfNull(traced);
        var rows =
            from injector in traced.Injectors.Index()
            from producer in traced.RatesFrom(injector.Index)
            select Invariant($"{Labels.InCsv(injector.Item)},{Labels.InCsv(traced.Producers[producer.Producer])},")
                + Invariant($"{producer.Rate},")
                + Invariant($"{traced.SweptVolumes[injector.Index]},{traced.DrainedVolumes[producer.Producer]}\r\n");
        const string Header = "injector,producer,rate,swept_pore_volume,drained_pore_volume\r\n";
        return new("allocation.csv", [Encoding.UTF8.GetBytes(string.Concat(rows.Prepend(Header)))]);
    }
}
