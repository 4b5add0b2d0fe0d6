using Dispatch.Formats.Tables.Sheets;

namespace Dispatch.Formats.Tables.Columns;

/// <summary>A column whose heading is understood.</summary>
/// <param name="Title">The cell that names it.</param>
internal sealed record Column(Cell Title, Heading Heading)
{
    public int Index => Title.Column;

    public Field Field => Heading.Field;

    /// <summary>Null where the heading has no unit of measure, or one that is not understood.</summary>
    public Measure? Measure { get; } = Measure.Parse(Heading.UnitOfMeasure);

    public bool IsMapped => Heading.Target is not null;

    public string Name => Title.Quoted;

    public Column As(Field meaning) => this with { Heading = Heading with { Field = meaning } };
}
