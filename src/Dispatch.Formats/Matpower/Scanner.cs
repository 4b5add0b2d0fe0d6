using System.Globalization;
using Dispatch.Core.Model;

namespace Dispatch.Formats.Matpower;

/// <summary>A cursor over MATLAB text that knows its comments, continuations, numbers, names and strings.</summary>
internal sealed class Scanner(string text, string? fileName)
{
    /// <summary>What <see cref="Peek"/> gives past the end: Unicode keeps this value from being a character.</summary>
    public const char End = '\uFFFF';

    private int position;

    public int Line { get; private set; } = 1;

    public bool AtEnd => position >= text.Length;

    /// <summary>In a matrix, a blank separates elements.</summary>
    public bool FollowsBlank => position > 0 && char.IsWhiteSpace(text[position - 1]);

    public bool AtName => char.IsAsciiLetter(Peek());

    public bool AtNumber => char.IsAsciiDigit(Peek()) || (Peek() == '.' && char.IsAsciiDigit(Peek(1)));

    public bool AtString => Peek() is '\'' or '"';

    /// <summary>The text from here to the end of the line, quoted for a message.</summary>
    public string Rest => AtEnd ? "the end of the file" : Peek() == '\n' ? "the end of the line" : ImportLog.Quote(RestOfLine.TrimEnd());

    private ReadOnlySpan<char> RestOfLine =>
        text.IndexOf('\n', position) is var end and >= 0 ? text.AsSpan(position, end - position) : text.AsSpan(position);

    public char Peek(int ahead = 0) => position + ahead < text.Length ? text[position + ahead] : End;

    public void Advance()
    {
        Line += Peek() == '\n' ? 1 : 0;
        position = Math.Min(position + 1, text.Length);
    }

    /// <summary>Skips blanks, comments and continuations, but not the end of a line.</summary>
    public void SkipBlanks()
    {
        while (true)
        {
            var next = Peek();
            if (next != '\n' && (char.IsWhiteSpace(next) || next == '\u001A'))
            {
                position++;
            }
            else if (next is '%' or '#')
            {
                SkipComment();
            }
            else if (next == '.' && Peek(1) == '.' && Peek(2) == '.')
            {
                position += RestOfLine.Length;
                Advance();
                SkipWholeLineComments();
            }
            else
            {
                return;
            }
        }
    }

    public bool Take(char expected)
    {
        SkipBlanks();
        if (Peek() != expected)
        {
            return false;
        }

        Advance();
        return true;
    }

    public void Expect(char expected)
    {
        if (!Take(expected))
        {
            throw Error($"Expected '{expected}', but found {Rest}.");
        }
    }

    /// <summary>A name with its fields, such as mpc.bus.</summary>
    public string ReadName()
    {
        SkipBlanks();
        if (!AtName)
        {
            throw Error($"Expected a name, but found {Rest}.");
        }

        var start = position;
        while (char.IsAsciiLetterOrDigit(Peek()) || Peek() == '_' || (Peek() == '.' && char.IsAsciiLetter(Peek(1))))
        {
            position++;
        }

        return text[start..position];
    }

    public double ReadNumber()
    {
        var length = NumberLength(0);
        if (char.IsAsciiLetterOrDigit(Peek(length)) || (Peek(length) == '.' && char.IsAsciiDigit(Peek(length + 1))))
        {
            throw Error($"{Rest} does not begin with a number.");
        }

        return TakeNumber(length);
    }

    /// <summary>The fast path for a matrix element: a signed number that no operator follows.</summary>
    public bool TryReadPlainNumber(out double value)
    {
        value = 0;
        var sign = Peek() == '-' ? 1 : 0;
        if (!char.IsAsciiDigit(Peek(sign)))
        {
            return false;
        }

        var length = NumberLength(sign);
        var next = length;
        while (Peek(next) is ' ' or '\t')
        {
            next++;
        }

        var numberFollows = next > length && char.IsAsciiDigit(Peek(Peek(next) == '-' ? next + 1 : next));
        if (!numberFollows && Peek(next) is not (';' or ',' or '\n' or ']'))
        {
            return false;
        }

        value = TakeNumber(length);
        return true;
    }

    /// <summary>A quoted string, in which a doubled quote stands for one.</summary>
    public string ReadString()
    {
        var quote = Peek();
        var start = ++position;
        while (Peek() != quote || Peek(1) == quote)
        {
            if (AtEnd || Peek() == '\n')
            {
                throw Error("A string is not closed on this line.");
            }

            position += Peek() == quote ? 2 : 1;
        }

        return text[start..position++];
    }

    /// <summary>Passes over a bracketed value without reading it.</summary>
    public void SkipBrackets()
    {
        var firstLine = Line;
        var depth = 0;
        do
        {
            SkipBlanks();
            if (AtEnd)
            {
                throw Error("The bracket opened on this line is never closed. The file may be cut short.", firstLine);
            }

            if (AtString && !IsTranspose())
            {
                ReadString();
                continue;
            }

            if (Peek() == '=' && Peek(1) == ' ' && text[position - 1] == ' ')
            {
                throw Error($"An assignment begins while the bracket from line {firstLine} is still open.");
            }

            depth += Peek() is '[' or '{' or '(' ? 1 : Peek() is ']' or '}' or ')' ? -1 : 0;
            Advance();
        }
        while (depth > 0);
    }

    public bool IsTranspose() =>
        Peek() == '\'' && position > 0 && (char.IsAsciiLetterOrDigit(text[position - 1]) || text[position - 1] is ')' or ']' or '}' or '_');

    public void SkipTranspose() => position += IsTranspose() ? 1 : 0;

    public ImportException Error(string detail, int? line = null, FaultKind kind = FaultKind.Unreadable) =>
        new(ImportLog.Within(fileName, $"line {line ?? Line}"), detail, kind);

    private double TakeNumber(int length)
    {
        var digits = text.AsSpan(position, length);
        position += length;
        return digits.ContainsAny('d', 'D')
            ? double.Parse(digits.ToString().Replace('d', 'e').Replace('D', 'e'), CultureInfo.InvariantCulture)
            : double.Parse(digits, NumberStyles.Float, CultureInfo.InvariantCulture);
    }

    private int NumberLength(int length)
    {
        length = PastDigits(length);
        if (Peek(length) == '.' && !(Peek(length + 1) == '.' && Peek(length + 2) == '.'))
        {
            length = PastDigits(length + 1);
        }

        var exponent = length + (Peek(length + 1) is '+' or '-' ? 2 : 1);
        return Peek(length) is 'e' or 'E' or 'd' or 'D' && char.IsAsciiDigit(Peek(exponent)) ? PastDigits(exponent) : length;
    }

    private int PastDigits(int ahead)
    {
        while (char.IsAsciiDigit(Peek(ahead)))
        {
            ahead++;
        }

        return ahead;
    }

    /// <summary>A continued line goes on past lines that hold nothing but a comment.</summary>
    private void SkipWholeLineComments()
    {
        while (RestOfLine.TrimStart() is ['%', ..] comment)
        {
            position += RestOfLine.Length - comment.Length;
            SkipComment();
            Advance();
        }
    }

    /// <summary>To the end of the line; or, where %{ stands alone on its line, to the matching %}.</summary>
    private void SkipComment()
    {
        var firstLine = Line;
        var standsAlone = text.AsSpan(0, position).TrimEnd(" \t") is [] or [.., '\n'];
        var depth = standsAlone && RestOfLine.TrimEnd() is [_, '{'] ? 1 : 0;
        position += RestOfLine.Length;
        while (depth > 0)
        {
            if (AtEnd)
            {
                throw Error("The block comment opened on this line is never closed.", firstLine);
            }

            Advance();
            depth += RestOfLine.Trim() switch { ['%' or '#', '{'] => 1, ['%' or '#', '}'] => -1, _ => 0 };
            position += RestOfLine.Length;
        }
    }
}
