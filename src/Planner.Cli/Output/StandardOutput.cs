using System.Runtime.InteropServices;

namespace Planner.Cli;

/// <summary>Standard output as a stream that tells of a closed pipe, which the console's own keeps quiet.</summary>
internal sealed class StandardOutput(Stream console) : Stream
{
    private const int BrokenPipe = 32;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => console.Length;

    public override long Position
    {
        get => console.Position;
        set => console.Position = value;
    }

    public static Stream Open() =>
        Console.IsOutputRedirected && !OperatingSystem.IsWindows()
            ? new StandardOutput(Console.OpenStandardOutput())
            : Console.OpenStandardOutput();

    public override void Write(byte[] buffer, int offset, int count)
    {
        var rest = buffer.AsSpan(offset, count);
        while (!rest.IsEmpty)
        {
            var written = (int)WriteTo(1, ref rest[0], rest.Length);
            if (written < 0 && Marshal.GetLastPInvokeError() == BrokenPipe)
            {
                throw new IOException("The pipe is closed.");
            }

            if (written <= 0)
            {
                // The console's stream waits for a pipe that is only full, and names any other trouble.
                console.Write(rest);
                return;
            }

            rest = rest[written..];
        }
    }

    public override void Flush() => console.Flush();

    public override int Read(byte[] buffer, int offset, int count) => console.Read(buffer, offset, count);

    public override long Seek(long offset, SeekOrigin origin) => console.Seek(offset, origin);

    public override void SetLength(long value) => console.SetLength(value);

    [DllImport("libc", EntryPoint = "write", SetLastError = true)]
    private static extern nint WriteTo(int descriptor, ref byte bytes, nint count);
}
