using System.Runtime.InteropServices;
using System.Text;
using Hgf.Cli;
using Hgf.Cli.Output;
using Microsoft.Win32.SafeHandles;

var error = new StreamWriter(Console.OpenStandardError(), new UTF8Encoding(false)) { AutoFlush = true };
if (OperatingSystem.IsWindows())
{
    Console.OutputEncoding = error.Encoding;
}

var terminal = new Terminal(OpenOutput(), error, !Console.IsErrorRedirected, TimeProvider.System)
{
    SharesScreen = !Console.IsOutputRedirected,
};

// SIGXFSZ would kill the process at a limit on file size. Ignored, it lets the write fail like any other.
const PosixSignal FileTooLarge = (PosixSignal)25;
PosixSignalRegistration?[] handlers =
[
    PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop),
    PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop),
    PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop),
    OperatingSystem.IsWindows() ? null : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true),
];

int code = Tool.Run(args, terminal);

// Never disposed: signals are handled on another thread, and one still on its way would then kill the process.
GC.KeepAlive(handlers);
return code;

// The console's stream hides a closed pipe, so `hgf resample ... | head` would compute to the end. A FileStream reports it,
// but must not be used on a file, where it would write at an offset of its own.
static Stream OpenOutput() =>
    !OperatingSystem.IsWindows()
    && new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0) is { CanSeek: false } pipe
        ? pipe
        : Console.OpenStandardOutput();

// Leaving at once, rather than cancelling, also ends a read that is blocked on a pipe.
void Stop(PosixSignalContext signal) => UnfinishedFiles.Abandon(() =>
{
    signal.Cancel = true;
    terminal.Fail($"Stopped by {signal.Signal}.");
    Environment.Exit(Tool.Failure);
});
