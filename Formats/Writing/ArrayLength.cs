namespace CemFunctional.Formats;

/// <summary>The writers' guard against a file that opens well and shows values in the wrong places.</summary>
internal static class ArrayLength
{
    internal static void Require<T>(ImmutableArray<T> field, int count, string name) => CemException.Require(
        field.Length == count, name, $"There are {field.Length} values of {name} for {count} places. Give one a place.");
}
