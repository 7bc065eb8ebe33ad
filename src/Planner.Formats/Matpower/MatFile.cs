using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace Planner.Formats;

/// <summary>Finds a MATPOWER case in a MAT-file of level 5, as MATLAB saves with -v6 or -v7.</summary>
internal sealed class MatFile(string path, bool isBigEndian)
{
    private const int HeaderBytes = 128;
    private const int MostDepth = 16;
    private const int MostArrays = 2_000_000;
    private const int Array = 14;
    private const int Compressed = 15;

    private string variable = "";
    private long unpacked;
    private long numbers;
    private int arrays;

    public static bool Recognises(byte[] bytes) =>
        bytes.AsSpan().StartsWith("MATLAB "u8) && bytes.AsSpan(0, Math.Min(bytes.Length, 30)).IndexOf("MAT-file"u8) > 0;

    public static MatpowerCase Read(string path, byte[] bytes)
    {
        if (bytes.Length < HeaderBytes || bytes[124..HeaderBytes] is not ([0, 1, 73, 77] or [1, 0, 77, 73]))
        {
            throw new InputException(
                path,
                "This is not a MAT-file of version 6 or 7. Save it with the option -v7, or write a .m file with savecase."
            );
        }

        var all = new MatFile(path, bytes[126] == 'M').Variables(bytes.AsMemory(HeaderBytes));
        static bool IsCase(OrderedDictionary<string, object?> fields) =>
            fields.ContainsKey("bus") && fields.ContainsKey("branch") && fields.ContainsKey("gen");

        var structs = all.Where(each => each.Value is OrderedDictionary<string, object?> fields && IsCase(fields))
            .Select(each => each.Key)
            .ToList();
        var name =
            structs.Contains("mpc") ? "mpc"
            : structs is [var only] ? only
            : null;
        if (name is null && !IsCase(all))
        {
            throw new InputException(
                path,
                structs.Count > 1
                    ? $"It holds several cases: {Words.List([.. structs.Select(Findings.Quote)], 20)}. Save one by itself, or name it mpc."
                    : $"It holds no case, which is a struct with baseMVA, bus, gen and branch. {(all.Count == 0 ? "It has no variables." : $"Its variables are {Words.List([.. all.Keys.Select(Findings.Quote)], 20)}.")}"
            );
        }

        var fields = name is null ? all : (OrderedDictionary<string, object?>)all[name]!;
        var found = new MatpowerCase(path)
        {
            Version = fields.GetValueOrDefault("version") as string ?? (name is null ? "1" : null),
        };
        found.Fields.UnionWith(fields.Keys);
        Collect(found, fields, "");
        return found;
    }

    private static void Collect(MatpowerCase found, OrderedDictionary<string, object?> fields, string prefix)
    {
        foreach (
            var (name, value) in fields.Where(each =>
                each.Key is [>= 'A', ..] && each.Key.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_')
            )
        )
        {
            switch (value)
            {
                case Matrix matrix:
                    found.Tables[prefix + name] = matrix;
                    break;
                case List<string[]> cells:
                    found.Cells[prefix + name] = cells;
                    break;
                case OrderedDictionary<string, object?> inner:
                    Collect(found, inner, $"{prefix}{name}.");
                    break;
            }
        }
    }

    private InputException Fault(string cause) =>
        new(path, $"{(variable.Length > 0 ? $"At or after the variable {Findings.Quote(variable)}: " : "")}{cause}");

    private InputException Damaged() => Fault("The file is cut short or damaged.");

    private OrderedDictionary<string, object?> Variables(ReadOnlyMemory<byte> rest)
    {
        OrderedDictionary<string, object?> all = [];
        while (rest.Length > 0)
        {
            var (type, data) = Next(ref rest);
            if (type == Compressed)
            {
                var inner = Unpack(data);
                (type, data) = Next(ref inner);
            }

            var value = type == Array ? Value(data, 0) : throw Damaged();
            all[variable] = value;
        }

        return all;
    }

    private ReadOnlyMemory<byte> Unpack(ReadOnlyMemory<byte> data)
    {
        using var packed = new ZLibStream(new MemoryStream(data.ToArray()), CompressionMode.Decompress);
        try
        {
            // The element inside says how long it is, so a file that unpacks to too much is refused at once.
            var tag = new byte[8];
            packed.ReadExactly(tag);
            var length = 8L + Word(tag.AsSpan(4));
            var bytes =
                (unpacked += length) <= InputFile.MostUnpackedBytes
                    ? new byte[length]
                    : throw Fault(
                        $"The file unpacks to more than the limit of {InputFile.MostUnpackedBytes >> 20} MB."
                    );
            tag.CopyTo(bytes, 0);
            packed.ReadExactly(bytes.AsSpan(8));
            return bytes;
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw Damaged();
        }
    }

    private uint Word(ReadOnlySpan<byte> bytes) =>
        isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    /// <summary>
    /// An element of up to four bytes shares its tag's eight; others are padded to eight, unless compressed.
    /// </summary>
    private (int Type, ReadOnlyMemory<byte> Data) Next(ref ReadOnlyMemory<byte> rest)
    {
        var first = rest.Length >= 8 ? Word(rest.Span) : throw Damaged();
        var (start, length) = first >> 16 != 0 ? (4, first >> 16) : (8, Word(rest.Span[4..]));
        var data = length <= (start == 4 ? 4 : rest.Length - 8) ? rest.Slice(start, (int)length) : throw Damaged();
        rest = rest[Math.Min(rest.Length, first == Compressed ? 8 + data.Length : (start + data.Length + 7) / 8 * 8)..];
        return ((int)(first & 0xFFFF), data);
    }

    /// <summary>A matrix, a text, a struct's fields or the rows of a cell array; null for anything else.</summary>
    private object? Value(ReadOnlyMemory<byte> rest, int depth)
    {
        if (depth > MostDepth || ++arrays > MostArrays)
        {
            throw Fault(
                $"It has more than {MostArrays} arrays, or nests them more than {MostDepth} deep, which are the limits."
            );
        }

        if (rest.Length == 0)
        {
            return new Matrix(0, 0, []);
        }

        var flags = Numbers(Next(ref rest)) is [var given, ..] ? (long)given : throw Damaged();
        var (kind, isComplex) = (flags & 0xFF, (flags & 0x800) != 0);
        var shape = kind == 17 ? [] : Numbers(Next(ref rest));
        var name = Encoding.Latin1.GetString(Next(ref rest).Data.Span);
        variable = depth == 0 ? name : variable;
        if (shape is not [>= 0 and <= int.MaxValue and var height, >= 0 and <= int.MaxValue and var width] || isComplex)
        {
            return null;
        }

        var (rows, columns) = ((int)height, (int)width);
        switch (kind)
        {
            case 1:
                var cells = height * width <= rest.Length / 8 ? new string?[rows * columns] : throw Damaged();
                for (var at = 0; at < cells.Length; at++)
                {
                    cells[at] = Value(Next(ref rest).Data, depth + 1) switch
                    {
                        string text => MatpowerCase.Quoted(text),
                        Matrix { Values: [var number] } => MatpowerWriter.Text(number),
                        _ => null,
                    };
                }

                return cells.Length == 0 || cells.Contains(null)
                    ? null
                    : Enumerable
                        .Range(0, rows)
                        .Select(row =>
                            Enumerable.Range(0, columns).Select(column => cells[(column * rows) + row]!).ToArray()
                        )
                        .ToList();
            case 2 when (rows, columns) == (1, 1):
                var length = Numbers(Next(ref rest)) is [>= 0 and <= 1000 and var each]
                    ? Math.Max(1, (int)each)
                    : throw Damaged();
                OrderedDictionary<string, object?> fields = [];
                foreach (var field in Next(ref rest).Data.ToArray().Chunk(length))
                {
                    fields[Encoding.Latin1.GetString(field).Split('\0')[0]] = Value(Next(ref rest).Data, depth + 1);
                }

                return fields;
            case 4 when rows <= 1:
                var letters = rest.Length == 0 ? (16, rest) : Next(ref rest);
                return letters.Item1 == 16
                    ? Encoding.UTF8.GetString(letters.Item2.Span)
                    : string.Concat(Numbers(letters).Select(code => (char)code));
            case >= 6 and <= 15:
                var byColumn = Numbers(Next(ref rest));
                return byColumn.Length != height * width ? throw Damaged()
                    : byColumn.Length == 0 ? new Matrix(0, 0, [])
                    : new Matrix(
                        rows,
                        columns,
                        [
                            .. Enumerable
                                .Range(0, byColumn.Length)
                                .Select(at => byColumn[(at % columns * rows) + (at / columns)]),
                        ]
                    );
            default:
                return null;
        }
    }

    private double[] Numbers((int Type, ReadOnlyMemory<byte> Data) element)
    {
        var size = element.Type switch
        {
            1 or 2 => 1,
            3 or 4 or 17 => 2,
            5 or 6 or 7 or 18 => 4,
            9 or 12 or 13 => 8,
            _ => throw Damaged(),
        };
        var values =
            (numbers += element.Data.Length / size) <= InputFile.MostCells
                ? new double[element.Data.Length / size]
                : throw Fault($"The file holds more than {InputFile.MostCells} numbers, which is the limit.");
        Span<byte> bytes = stackalloc byte[size];
        for (var at = 0; at < values.Length; at++)
        {
            element.Data.Span.Slice(at * size, size).CopyTo(bytes);
            (isBigEndian == BitConverter.IsLittleEndian ? bytes : []).Reverse();
            values[at] = element.Type switch
            {
                1 => (sbyte)bytes[0],
                2 => bytes[0],
                3 => BitConverter.ToInt16(bytes),
                4 or 17 => BitConverter.ToUInt16(bytes),
                5 => BitConverter.ToInt32(bytes),
                6 or 18 => BitConverter.ToUInt32(bytes),
                7 => BitConverter.ToSingle(bytes),
                9 => BitConverter.ToDouble(bytes),
                12 => BitConverter.ToInt64(bytes),
                _ => (double)BitConverter.ToUInt64(bytes),
            };
        }

        return values;
    }
}
