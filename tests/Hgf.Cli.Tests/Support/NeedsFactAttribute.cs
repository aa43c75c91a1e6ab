using System.ComponentModel;
using System.Diagnostics;

namespace Hgf.Cli.Tests;

/// <summary>A test that is skipped, with the reason, unless a shell command succeeds.</summary>
internal sealed class NeedsFactAttribute : FactAttribute
{
    public NeedsFactAttribute(string what, string probe = "true")
    {
        try
        {
            using var shell = Process.Start("/bin/sh", ["-c", $"({probe}) >/dev/null 2>&1"]);
            shell.WaitForExit();
            Skip = shell.ExitCode == 0 ? null : $"Needs {what}.";
        }
        catch (Win32Exception)
        {
            Skip = $"Needs a Unix shell and {what}.";
        }
    }
}
