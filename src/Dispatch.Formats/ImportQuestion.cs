using System.Diagnostics.CodeAnalysis;

namespace Dispatch.Formats;

/// <summary>Something that the files leave open. Send them again with the option set to the value of one candidate.</summary>
/// <param name="Pointer">The cell or line, as in the fault that asks it.</param>
/// <param name="Detail">The question in words, as in that fault.</param>
/// <param name="Option">The query parameter that settles it.</param>
[SuppressMessage("Naming", "CA1720", Justification = "Named as in errors.")]
public sealed record ImportQuestion(string Pointer, string Detail, string Option, IReadOnlyList<ImportCandidate> Candidates);

/// <summary>One answer to a question.</summary>
/// <param name="Label">To show to the user. It may hold the file's own text.</param>
/// <param name="Value">To send as the option's value.</param>
public sealed record ImportCandidate(string Label, string Value);
