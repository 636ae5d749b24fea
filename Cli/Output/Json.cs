using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace CemFunctional.Cli;

/// <summary>JSON written straight out, since a serializer would take longer to start than a small problem to solve.</summary>
internal static class Json
{
    /// <summary>An object with the version, some members, all warnings and notes so far, and perhaps the seconds.</summary>
    public static string Document(Job job, Action<Utf8JsonWriter> members, bool isTimed = true)
    {
        using var bytes = new MemoryStream();
        var encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping; // Formulas stay legible; this is never put into HTML.
        using (var json = new Utf8JsonWriter(bytes, new() { Indented = true, NewLine = "\n", Encoder = encoder }))
        {
            void Seconds(StageClock.Lap lap) => json.Number(lap.Stage, Math.Round(lap.Seconds, 4));
            json.WriteStartObject();
            json.WriteString("version", Tool.Version);
            members(json);
            json.Texts("warnings", job.Terminal.AllWarnings);
            json.Texts("notes", job.Terminal.AllNotes);
            if (isTimed)
                json.Object("seconds", () => Array.ForEach(job.Clock.Laps(), Seconds));
            json.WriteEndObject();
        }
        return $"{Encoding.UTF8.GetString(bytes.ToArray())}\n";
    }

    /// <summary>A document, with the names of the files that are saved beside it as its last member.</summary>
    public static string WithFiles(string document, string[] names) =>
        $"{document.TrimEnd()[..^1].TrimEnd()},\n  \"{EarlierFiles.Key}\": [{Words.Join(", ", names.Select(Quoted))}]\n}}\n";

    /// <summary>A value that does not apply is left out. JSON has no infinity, so that is null.</summary>
    public static void Number(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
            json.WriteNumber(name, number + 0.0);
        else if (value is not null)
            json.WriteNull(name);
    }

    /// <summary>A few finite numbers, on one line.</summary>
    public static void Numbers<T>(this Utf8JsonWriter json, string name, IEnumerable<T> values)
    {
        json.WritePropertyName(name);
        json.WriteRawValue($"[{Words.Join(", ", values)}]", skipInputValidation: true);
    }

    public static void Object(this Utf8JsonWriter json, string name, Action members)
    {
        json.WriteStartObject(name);
        members();
        json.WriteEndObject();
    }

    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> members)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            members(item);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    /// <summary>Some texts, if there are any.</summary>
    public static void Texts(this Utf8JsonWriter json, string name, IReadOnlyCollection<string> texts)
    {
        if (texts.Count == 0)
            return;
        json.WriteStartArray(name);
        foreach (var text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }

    /// <summary>Every flag that bears on the result, defaults included, so that a later version can repeat the run.</summary>
    public static void Settings(this Utf8JsonWriter json, Flag[] flags, MethodChoice choice, IEnumerable<int> blocks) =>
        json.Object("settings", () =>
        {
            var arguments = choice.Arguments;
            json.WriteString("field", arguments.Field);
            foreach (var flag in flags)
            {
                if (flag.Repeats)
                    json.Texts(flag.Name, arguments.Texts(flag));
                else if (flag.Value is null && arguments.Has(flag))
                    json.WriteBoolean(flag.Name, true);
                else if (InForce(flag, choice, blocks) is { } text)
                    json.WriteString(flag.Name, text);
            }
        });

    private static string Quoted(string name) => $"\"{name}\"";

    private static string? InForce(Flag flag, MethodChoice choice, IEnumerable<int> blocks)
    {
        var (method, arguments) = choice;
        var text = arguments.Text(choice.Words.WithDefault(flag));
        return flag == Flags.Blocks ? Words.By(blocks)
            : flag == Flags.Method ? method.Name
            : flag == Flags.Scheme ? method.Scheme.ToString()
            : flag == Flags.Enrichment ? choice.Words.EnrichmentOf(method)
            : flag == Flags.Penalty && method.Space is not null ? null
            : flag == Flags.Penalty && method.Scheme == Scheme.TwoPoint ? null
            : flag == Flags.Source ? Drive.SourceText(arguments)
            : flag == Flags.ModeThreshold ? arguments.Has(Flags.Modes) ? null : text
            : flag == Flags.Tolerance ? choice.HasTolerance ? arguments.Text(MethodChoice.ToleranceFlag(arguments)) : null
            : text;
    }
}
