namespace Dispatch.Formats.Matpower;

/// <summary>
/// Works out the arithmetic that case files use: numbers, matrices, + − * / ^, a few functions of one number, and parts of a matrix.
/// There are no loops and no other calls, so a file can do nothing but state values.
/// </summary>
internal sealed class ExpressionReader(Scanner scanner, Workspace workspace)
{
    private const int MaxDepth = 32;

    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["sqrt"] = Math.Sqrt,
        ["abs"] = Math.Abs,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
    };

    private int depth;
    private bool inMatrix;

    public Matrix Read() => Read(asElement: false);

    /// <summary>The zero-based rows and columns that "(rows, columns)" picks, once its bracket is open.</summary>
    public (int[] Rows, int[] Columns) ReadSubscripts(Matrix target)
    {
        var rows = ReadSubscript(target.Rows, "row");
        scanner.Expect(',');
        var columns = ReadSubscript(target.Columns, "column");
        scanner.Expect(')');
        workspace.Count((long)rows.Length * columns.Length);
        return (rows, columns);
    }

    /// <param name="padRows">Fills short rows with NaN, where MATLAB would refuse them.</param>
    public Matrix ReadLiteral(bool padRows) => new MatrixLiteral(scanner, workspace, () => Read(asElement: true)).Read(padRows);

    private Matrix Read(bool asElement)
    {
        if (++depth > MaxDepth)
        {
            throw scanner.Error($"Brackets are nested more than {MaxDepth} deep.");
        }

        var outer = inMatrix;
        inMatrix = asElement;
        var sum = ReadProduct();
        while (AtAddition())
        {
            var sign = scanner.Peek() == '-' ? -1 : 1;
            scanner.Advance();
            sum = Combine(sum, ReadProduct(), (left, right) => left + (sign * right));
        }

        inMatrix = outer;
        depth--;
        return sum;
    }

    /// <summary>In a matrix, "1 - 2" and "1-2" are differences, but "1 -2" is two elements.</summary>
    private bool AtAddition()
    {
        scanner.SkipBlanks();
        return scanner.Peek() is '+' or '-' && !(inMatrix && scanner.FollowsBlank && !char.IsWhiteSpace(scanner.Peek(1)));
    }

    private Matrix ReadProduct()
    {
        var product = ReadSigned(ReadPower);
        while (TakeOperator("*/") is var (symbol, elementwise))
        {
            var factor = ReadSigned(ReadPower);
            RequireElementwise(elementwise || factor.IsScalar || (symbol == '*' && product.IsScalar));
            product = Combine(product, factor, (left, right) => symbol == '*' ? left * right : left / right);
        }

        return product;
    }

    private Matrix ReadSigned(Func<Matrix> readOperand)
    {
        var negative = false;
        for (scanner.SkipBlanks(); scanner.Peek() is '+' or '-'; scanner.SkipBlanks())
        {
            negative ^= scanner.Peek() == '-';
            scanner.Advance();
        }

        return negative ? Map(readOperand(), value => -value) : readOperand();
    }

    private Matrix ReadPower()
    {
        var power = ReadOperand();
        while (TakeOperator("^") is var (_, elementwise))
        {
            var exponent = ReadSigned(ReadOperand);
            RequireElementwise(elementwise || (power.IsScalar && exponent.IsScalar));
            power = Combine(power, exponent, Math.Pow);
        }

        return power;
    }

    private (char Symbol, bool Elementwise)? TakeOperator(string symbols)
    {
        scanner.SkipBlanks();
        var symbol = scanner.Peek(scanner.Peek() == '.' ? 1 : 0);
        if (!symbols.Contains(symbol, StringComparison.Ordinal))
        {
            return null;
        }

        var elementwise = scanner.Take('.');
        scanner.Advance();
        return (symbol, elementwise);
    }

    private Matrix ReadOperand()
    {
        if (scanner.AtNumber)
        {
            return Matrix.Scalar(scanner.ReadNumber());
        }

        if (scanner.AtName)
        {
            return ReadNamed();
        }

        if (scanner.Take('('))
        {
            return ReadToClosingBracket();
        }

        return scanner.Peek() == '[' ? ReadLiteral(padRows: false) : throw scanner.Error($"Expected a number, but found {scanner.Rest}.");
    }

    private Matrix ReadToClosingBracket()
    {
        var inner = Read();
        scanner.Expect(')');
        return inner;
    }

    private Matrix ReadNamed()
    {
        var name = scanner.ReadName();
        var hasArguments = (!inMatrix || scanner.Peek() == '(') && scanner.Take('(');
        if (workspace.Find(name) is not { } variable)
        {
            return hasArguments && Functions.TryGetValue(name, out var function)
                ? Map(ReadToClosingBracket(), function)
                : throw scanner.Error(
                    $"{ImportLog.Quote(name)} is not a number, a variable set above or a function that is understood here. "
                    + (inMatrix ? "Check this row, and that its matrix is closed with ']'." : CaseScript.Advice));
        }

        if (!hasArguments)
        {
            return Map(variable, value => value);
        }

        var (rows, columns) = ReadSubscripts(variable);
        return new Matrix(rows.Length, columns.Length, [.. rows.SelectMany(row => columns.Select(column => variable[row, column]))]);
    }

    private int[] ReadSubscript(int count, string noun)
    {
        if (scanner.Take(':'))
        {
            return Range(0, count - 1);
        }

        int[] indices = [.. Read().Values.Select(Index)];
        if (!scanner.Take(':'))
        {
            return indices;
        }

        return indices is [var first] && Read().Values is [var last]
            ? Range(first, Index(last))
            : throw scanner.Error("A range runs from one number to another.");

        int Index(double number) => double.IsInteger(number) && number >= 1 && number <= count
            ? (int)number - 1
            : throw scanner.Error($"There is no {noun} {number}: the matrix has {count}.");
    }

    private int[] Range(int first, int last)
    {
        var length = Math.Max(0, last - first + 1);
        workspace.Count(length);
        return [.. Enumerable.Range(first, length)];
    }

    private void RequireElementwise(bool isElementwise)
    {
        if (!isElementwise)
        {
            throw scanner.Error($"Products and powers of whole matrices are not understood. {CaseScript.Advice}");
        }
    }

    private Matrix Map(Matrix operand, Func<double, double> function) => Combine(operand, operand, (value, _) => function(value));

    private Matrix Combine(Matrix left, Matrix right, Func<double, double, double> operation)
    {
        if (!left.IsScalar && !right.IsScalar && !left.HasShape(right.Rows, right.Columns))
        {
            throw scanner.Error($"A {left.Rows} × {left.Columns} matrix cannot be combined with a {right.Rows} × {right.Columns} one.");
        }

        var shape = left.IsScalar ? right : left;
        var values = workspace.Allocate(shape.Values.Length);
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = operation(left.Values[left.IsScalar ? 0 : i], right.Values[right.IsScalar ? 0 : i]);
        }

        return new Matrix(shape.Rows, shape.Columns, values, shape.RowLines);
    }
}
