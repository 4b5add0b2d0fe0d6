using System.Diagnostics.CodeAnalysis;

namespace Dispatch.Core.Model;

/// <summary>One thing wrong with an input.</summary>
/// <param name="Pointer">A JSON pointer, or in an imported file its line or cell.</param>
/// <param name="Detail">What is wrong, and what to do about it.</param>
[SuppressMessage("Naming", "CA1720", Justification = "RFC 9457 names the member.")]
public sealed record Fault(string Pointer, string Detail);

/// <summary>Something that the user should know, which did not stop the work.</summary>
/// <param name="Code">A stable name in camelCase.</param>
/// <param name="Pointer">A JSON pointer, or in an imported file its line or cell.</param>
[SuppressMessage("Naming", "CA1720", Justification = "Named as in errors.")]
public sealed record Warning(string Code, string Pointer, string Message);
