using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary>One call of a command: what it was given, and where its results go.</summary>
internal sealed record Job(Arguments Arguments, Terminal Terminal, StageClock Clock, Ranks Ranks, CancellationToken Interruption)
{
    public const string ResultName = "result.json";

    public bool WantsFiles => Arguments.Has(Flags.Out);

    /// <summary>Whether any rank has been interrupted. All get the same answer.</summary>
    public bool IsInterrupted => OnAnyRank(Interruption.IsCancellationRequested);

    public bool OnAnyRank(bool holds) => Ranks.Count == 1 ? holds : Ranks.Gather(holds ? 1 : 0).Contains(1);

    public void ThrowIfInterrupted()
    {
        if (IsInterrupted)
            throw new OperationCanceledException();
    }

    public Validation<Error, Resources> Resources() =>
        (Arguments.Read(Flags.Threads, text => new Resources { Threads = Values.Whole(text) }, new()),
            Arguments.Read(Flags.Memory, text => new Resources { CacheBytes = Values.Bytes(text) }, new()))
        .Apply((cores, memory) =>
            cores with { CacheBytes = memory.CacheBytes, Cancellation = Interruption, Progress = Clock.Hear });

    /// <summary>Whether --out, if given, can take these files. Only the first rank looks.</summary>
    public Validation<Error, Unit> Folder(params string[] names) => Ranks.Rank > 0
        ? Unit.Default
        : Arguments.Read(Flags.Out, folder => OutputFolder.Check(folder, names).OrFault(), Unit.Default);

    /// <summary>Whether the file of --save-space, if given, can be written.</summary>
    public Validation<Error, Unit> SpaceFile() => Arguments.Read(
        Flags.SaveSpace, path => OutputFolder.Check(FolderOf(path), Path.GetFileName(path)).OrFault(), Unit.Default);

    /// <summary>Does the work if the input is sound on every rank, and otherwise reports all of one rank's faults.</summary>
    public Exit With<T>(Validation<Error, T> input, Func<T, Exit> work)
    {
        var (sound, faults) =
            input.Match(value => (value, []), all => (default(T)!, all.Select(fault => fault.Message).ToArray()));
        var first = Ranks.Gather(string.Join('\0', [.. Arguments.Faults, .. faults])).FirstOrDefault(own => own.Length > 0);
        return first is null ? work(sound) : Refuse(first.Split('\0'));
    }

    public Exit Refuse(string[] faults)
    {
        foreach (var fault in faults.Distinct())
            Terminal.Error(fault);
        return Exit.BadInput;
    }

    /// <summary>A line for people. With --json there is none.</summary>
    public void Say(string line = "")
    {
        if (!Arguments.Has(Flags.Json))
            Terminal.Line(line);
    }

    /// <summary>Delivers the results, and says how the run ended. A run that fell short has that as a warning too.</summary>
    public Exit Conclude(Ending ending, Func<string> result, Func<OutputFile[]> files, GalerkinSpace? space = null)
    {
        if (ending.Exit != Exit.Done)
            Terminal.Warning(ending.Sentence, isPrinted: Arguments.Has(Flags.Json));
        var isDelivered = (space is null || SaveSpace(space)) & Deliver(result, files);
        Say(ending.Sentence);
        return isDelivered ? ending.Exit : Exit.Failed;
    }

    /// <summary>Prints the JSON and saves the files, as far as each was asked for. It is false if saving failed.</summary>
    public bool Deliver(Func<string> result, Func<OutputFile[]>? files = null)
    {
        if (!Arguments.Has(Flags.Json) && !WantsFiles)
            return true;
        Clock.Enter("output");
        var others = WantsFiles && files is not null ? files() : [];
        string[] names = [.. others.SelectMany(file => file.PieceNames.Prepend(file.Name))];
        var folder = Arguments.Text(Flags.Out);
        var strays = folder is not null && Ranks.Rank == 0 ? EarlierFiles.Warnings(folder, names) : [];
        Terminal.Warnings(strays);

        // These warnings follow from the files' names, and the report among those files must show them.
        if (files is not null && OnAnyRank(strays is not []))
            others = files();
        var json = WantsFiles ? Json.WithFiles(result(), names) : result();
        if (Arguments.Has(Flags.Json))
            Terminal.Verbatim(json);

        // The result is written last, so a file that is newer than it has been changed by someone else.
        return folder is null
            || Save(folder, [.. others, OutputFile.FromBytes(ResultName, System.Text.Encoding.UTF8.GetBytes(json))]);
    }

    private static string FolderOf(string path) => Path.GetDirectoryName(path) is [_, ..] folder ? folder : ".";

    private bool SaveSpace(GalerkinSpace space)
    {
        if (Arguments.Text(Flags.SaveSpace) is not { } path)
            return true;
        Clock.Enter("output");
        var saved = OutputFolder.Save(FolderOf(path), SavedSpace.Of(space).ToFile(Path.GetFileName(path)));
        saved.Match(
            _ => Say($"Wrote the space of {Words.Count(space.Dofs, "unknown")} to {path}"),
            fault => Terminal.Error(Flags.Blame(Flags.SaveSpace.Name, fault.Message)));
        return saved.IsSucc;
    }

    private bool Save(string folder, OutputFile[] files)
    {
        var earlier = Ranks.Rank == 0 ? EarlierFiles.In(folder) : [];
        var saved = OutputFolder.Save(folder, files);
        string[] names = [files[^1].Name, .. files[..^1].Select(file => file.Name)];
        saved.Match(
            _ => Say($"Wrote {string.Join(", ", names)} to {folder}"),
            fault => Terminal.Error(Flags.Blame(Flags.Out.Name, fault.Message)));
        if (saved.IsSucc && Ranks.Rank == 0)
            EarlierFiles.Remove(folder, earlier.Except([.. names, .. files.SelectMany(file => file.PieceNames)]), Terminal);
        return saved.IsSucc;
    }
}
