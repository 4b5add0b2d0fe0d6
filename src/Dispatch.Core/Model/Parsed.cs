using System.Diagnostics.CodeAnalysis;

namespace Dispatch.Core.Model;

/// <summary>What came of reading or validating an input: a value, or every fault found.</summary>
public sealed class Parsed<T>
    where T : class
{
    public Parsed(T value, IReadOnlyList<Warning>? warnings = null)
    {
        Value = value;
        Warnings = warnings ?? [];
    }

    public Parsed(IReadOnlyList<Fault> faults, FaultKind kind = FaultKind.Invalid)
    {
        Faults = faults;
        Kind = kind;
    }

    public T? Value { get; }

    public IReadOnlyList<Fault> Faults { get; } = [];

    /// <summary>Why it was refused; of no meaning where there is a value.</summary>
    public FaultKind Kind { get; }

    public IReadOnlyList<Warning> Warnings { get; } = [];

    [MemberNotNullWhen(true, nameof(Value))]
    public bool IsValid => Value is not null;
}

public enum FaultKind
{
    /// <summary>It was read, and what it says is wrong.</summary>
    Invalid,

    /// <summary>It is not in the format at all.</summary>
    Unreadable,

    /// <summary>It is past one of the <see cref="Limits"/>.</summary>
    TooLarge,
}
