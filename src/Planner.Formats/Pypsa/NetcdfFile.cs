using System.Buffers.Binary;
using PureHDF;

namespace Planner.Formats;

/// <summary>The variables of a netCDF-4 file, which is HDF5 inside. No size that it claims is taken on trust.</summary>
internal sealed class NetcdfFile : IDisposable
{
    private readonly string path;
    private readonly PureHDF.VOL.Native.NativeFile file;
    private readonly OrderedDictionary<string, IH5Dataset> variables = [];
    private long read;

    public NetcdfFile(string path, byte[] bytes)
    {
        this.path = path;
        if (!Recognises(bytes))
        {
            throw new InputException(
                path,
                bytes is [(byte)'C', (byte)'D', (byte)'F', ..]
                    ? "This is netCDF 3, which is not read. With the package netCDF4 installed, PyPSA writes netCDF 4."
                    : "This is not a netCDF file: it does not begin like one."
            );
        }

        // The superblock says where the file ends.
        var at = bytes.ElementAtOrDefault(8) switch
        {
            0 => 40,
            1 => 44,
            _ => 28,
        };
        var length = bytes.Length < at + 8 ? 96 : BinaryPrimitives.ReadUInt64LittleEndian(bytes.AsSpan(at));
        if (length > (ulong)bytes.Length)
        {
            throw new InputException(
                path,
                $"The file is truncated: it ends after {bytes.Length} of its {length} bytes. Copy or export it again."
            );
        }

        file = Guard(path, () => H5File.Open(new MemoryStream(bytes, writable: false)));
        foreach (
            var variable in Guard(path, () => file.Children().OfType<IH5Dataset>().Take(InputFile.MostColumns).ToList())
        )
        {
            variables[variable.Name] = variable;
        }
    }

    public IEnumerable<string> Names => variables.Keys;

    public static bool Recognises(byte[] bytes) => bytes is [0x89, (byte)'H', (byte)'D', (byte)'F', ..];

    public bool Has(string name) => variables.ContainsKey(name);

    public string Place(string name) => $"{path}, variable {name}";

    /// <summary>The file's own attributes that are one text or one number.</summary>
    public List<(string Name, object? Value)> Attributes(Func<string, bool> wanted) =>
        Guard(
            path,
            () => file.Attributes().Where(each => wanted(each.Name)).Select(each => (each.Name, ValueOf(each))).ToList()
        );

    public string? Units(string name) =>
        Guard(
            Place(name),
            () =>
                variables[name].AttributeExists("units") ? ValueOf(variables[name].Attribute("units")) as string : null
        );

    public int[] Shape(string name)
    {
        var sizes = Guard(Place(name), () => variables[name].Space.Dimensions);
        return
            sizes.Aggregate(1.0, (product, size) => product * size) <= InputFile.MostCells
            && Array.TrueForAll(sizes, size => size <= InputFile.MostCells)
            ? Array.ConvertAll(sizes, size => (int)size)
            : throw new InputException(
                Place(name),
                $"It claims {string.Join(" × ", sizes)} values; the limit is {InputFile.MostCells}."
            );
    }

    /// <summary>A variable's values in row order, as an array of doubles or of texts.</summary>
    public Array Values(string name)
    {
        var (variable, count) = (variables[name], Shape(name).Aggregate(1L, (product, size) => product * size));
        var type = Guard(Place(name), () => variable.Type);
        if ((read += count * Math.Max(8, type.Size)) > 16L * InputFile.MostCells)
        {
            throw new InputException(
                Place(name),
                $"With it the file unpacks to more than the limit of {16L * InputFile.MostCells >> 20} MB."
            );
        }

        return count == 0
            ? Array.Empty<double>()
            : Guard<Array>(
                Place(name),
                () =>
                    (type.Class, type.Size) switch
                    {
                        (H5DataTypeClass.String or H5DataTypeClass.VariableLength, _) => variable.Read<string[]>(),
                        (H5DataTypeClass.FloatingPoint, 8) => variable.Read<double[]>(),
                        (H5DataTypeClass.FloatingPoint, 4) => Array.ConvertAll(
                            variable.Read<float[]>(),
                            value => (double)value
                        ),
                        (H5DataTypeClass.FixedPoint or H5DataTypeClass.Enumerated, 1) => Array.ConvertAll(
                            variable.Read<sbyte[]>(),
                            value => (double)value
                        ),
                        (H5DataTypeClass.FixedPoint, 2) => Array.ConvertAll(
                            variable.Read<short[]>(),
                            value => (double)value
                        ),
                        (H5DataTypeClass.FixedPoint, 4) => Array.ConvertAll(
                            variable.Read<int[]>(),
                            value => (double)value
                        ),
                        (H5DataTypeClass.FixedPoint, 8) => Array.ConvertAll(
                            variable.Read<long[]>(),
                            value => (double)value
                        ),
                        _ => throw new InputException(Place(name), "It holds neither numbers nor text."),
                    }
            );
    }

    public void Dispose() => file.Dispose();

    private static object? ValueOf(IH5Attribute attribute) =>
        attribute.Space.Type == H5DataspaceType.Null || Array.Exists(attribute.Space.Dimensions, size => size != 1)
            ? null
            : (attribute.Type.Class, attribute.Type.Size) switch
            {
                (H5DataTypeClass.String or H5DataTypeClass.VariableLength, < 1 << 16) => attribute.Read<string>(),
                (H5DataTypeClass.FixedPoint, 8) => (double)attribute.Read<long>(),
                (H5DataTypeClass.FloatingPoint, 8) => attribute.Read<double>(),
                _ => null,
            };

    private static T Guard<T>(string place, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not PlannerException)
        {
            // The library has no one type of error for a damaged file.
            throw new InputException(
                place,
                $"The file is damaged, or is packed in a way that is not read. ({error.Message})"
            );
        }
    }
}
