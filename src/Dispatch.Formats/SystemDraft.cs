using Dispatch.Core.Model;

namespace Dispatch.Formats;

/// <summary>A system as a file gave it, not yet validated.</summary>
/// <param name="Locate">Turns the parts of a JSON pointer such as units, 3, minMw into the line or cell behind it.</param>
internal sealed record SystemDraft(PowerSystem System, Func<string[], string> Locate);
