namespace Hgf.Cli.Tests;

public sealed class TerminalTests
{
    [Theory]
    [InlineData(true, "\rFitting 42% (0 s)\r\r                 \rhgf: note: a [31m\n")]
    [InlineData(false, "hgf: note: a [31m\n")]
    public void ProgressShowsOnlyOnATerminalAndMakesWayForMessages(bool isTerminal, string expected)
    {
        (var error, var clock) = (new StringWriter { NewLine = "\n" }, new ManualClock());
        var terminal = new Terminal(Stream.Null, error, isTerminal, clock);
        using (Terminal.Activity activity = terminal.Begin("Fitting"))
        {
            activity.Execution.Progress?.Report(0.425);
            clock.Tick?.Invoke(null);
            terminal.Note("a\e[31m");
        }

        clock.Tick?.Invoke(null);
        Assert.Equal(expected, error.ToString());
    }

    private sealed class ManualClock : TimeProvider
    {
        public TimerCallback Tick { get; private set; }

        public override long GetTimestamp() => 0;

        public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period)
        {
            Tick = callback;
            return base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }
    }
}
