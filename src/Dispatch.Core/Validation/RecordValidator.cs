using System.Linq.Expressions;
using Dispatch.Core.Model;
using FluentValidation;

namespace Dispatch.Core.Validation;

/// <summary>
/// The rules that one record can be held to on its own. A number that could not be read is NaN, so a rule that compares
/// two fields is written to pass NaN: the field has its own fault already.
/// </summary>
internal abstract class RecordValidator<T> : AbstractValidator<T>
{
    protected void Within(Expression<Func<T, double?>> field, Allowed allowed) => RuleFor(field).Custom((value, context) =>
    {
        if (value is { } number && !allowed.Contains(number))
        {
            context.AddFailure(allowed.Complaint(number));
        }
    });

    /// <summary>Reports the sentence, if any, at the field.</summary>
    protected void Check<TField>(Expression<Func<T, TField>> field, Func<T, string?> complaint) => RuleFor(field).Custom((_, context) =>
    {
        if (complaint(context.InstanceToValidate) is { } sentence)
        {
            context.AddFailure(sentence);
        }
    });

    protected void IsName(Expression<Func<T, string?>> field) => RuleFor(field).Custom((name, context) =>
    {
        if (name is not null && Names.Complaint(name) is { } sentence)
        {
            context.AddFailure(sentence);
        }
    });
}

internal static class Names
{
    public static string? Complaint(string name) => name switch
    {
        _ when string.IsNullOrWhiteSpace(name) => "This must not be empty.",
        { Length: > Limits.NameLength } => $"This has {name.Length} characters, and at most {Limits.NameLength} are allowed.",
        _ when name.Contains('\0', StringComparison.Ordinal) => "This must not hold a NUL character.",
        _ => null,
    };
}
