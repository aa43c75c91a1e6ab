using System.Runtime.InteropServices;
using System.Text;
using Hgf.Cli;
using Hgf.Cli.Output;

using var error = new StreamWriter(Console.OpenStandardError(), new UTF8Encoding(false)) { AutoFlush = true };
if (OperatingSystem.IsWindows())
{
    Console.OutputEncoding = error.Encoding;
}

var terminal = new Terminal(Console.OpenStandardOutput(), error, !Console.IsErrorRedirected, TimeProvider.System)
{
    SharesScreen = !Console.IsOutputRedirected,
};

// Leaving at once, rather than cancelling, also ends a read that is blocked on a pipe.
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop);

// SIGXFSZ would kill the process at a limit on file size. Ignored, it lets the write fail like any other.
const PosixSignal FileTooLarge = (PosixSignal)25;
using var tooLarge = OperatingSystem.IsWindows()
    ? null
    : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);

return Tool.Run(args, terminal);

void Stop(PosixSignalContext signal) => UnfinishedFiles.Abandon(() =>
{
    signal.Cancel = true;
    terminal.Fail($"Stopped by {signal.Signal}.");
    Environment.Exit(Tool.Failure);
});
