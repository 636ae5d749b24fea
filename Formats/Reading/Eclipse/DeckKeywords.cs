namespace CemFunctional.Reading;

/// <summary>The shapes of keywords that are passed over, as OPM's parser has them for RUNSPEC, GRID and EDIT.</summary>
/// <remarks>
/// Only those whose records start with a word are listed, since such a word could pass for a keyword. After any other keyword,
/// the next line that starts with a word is the next keyword.
/// </remarks>
internal static class DeckKeywords
{
    private static readonly string[] WithOneRecord =
    [
        "ENDSCALE", "EQLOPTS", "EXTFIN", "FILEUNIT", "FLUXTYPE", "GASFIELD", "GDORIENT", "GETDATA", "GRAVDRM", "JFUNC",
        "LOAD", "MAPUNITS", "MESSSRVC", "MULTREAL", "NMATOPTS", "PARAOPTS", "PEBI", "PETGRID", "PETOPTS", "QMOBIL", "ROCKCOMP",
        "RPTGRID", "RPTGRIDL", "RPTINIT", "SATOPTS", "SOLVDIRS", "VE", "VEFIN", "WPOTCALC",
    ];

    private static readonly string[] WithRecords = ["AMALGAM", "HMFAULTS", "HMMULTFT", "IHOST", "JFUNCR", "LICENSES", "THPRESFT"];

    public static void SkipData(DeckText text)
    {
        if (WithOneRecord.Contains(text.Keyword))
            text.Record();
        else if (WithRecords.Contains(text.Keyword))
            _ = text.Records().Count();
        else
            text.SkipLine();
    }
}
