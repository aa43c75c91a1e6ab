namespace Hgf.Runtime.Tests.Contraction;

public class WorkersTests
{
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(1);

    [Fact]
    public void EveryTaskRunsOnceWhenLoopsAreNestedAndConcurrent() => Parallel.For(0, 4, caller =>
    {
        for (int round = 0; round < 200; round++)
        {
            int[] runs = new int[5 * 7];
            var execution = new ExecutionOptions { MaxThreads = 2 + caller };
            Workers.For(5, execution, i => Workers.For(7, execution, j => Interlocked.Increment(ref runs[(7 * i) + j])));
            Assert.All(runs, count => Assert.Equal(1, count));
        }
    });

    [Fact]
    public void AnotherThreadJoinsWithTheCallersContextAndIsWaitedFor()
    {
        var local = new AsyncLocal<string> { Value = "caller's" };
        int caller = Environment.CurrentManagedThreadId;
        string seen = null;
        using var both = new Barrier(2);
        Workers.For(2, new() { MaxThreads = 2 }, _ =>
        {
            Assert.True(both.SignalAndWait(s_patience));
            if (Environment.CurrentManagedThreadId != caller)
            {
                // Long enough for the caller to stop spinning and sleep.
                Thread.Sleep(20);
                seen = local.Value;
            }
        });
        Assert.Equal("caller's", seen);
    }

    [Fact]
    public void AnExceptionOnAnotherThreadReachesTheCaller()
    {
        int caller = Environment.CurrentManagedThreadId;
        using var both = new Barrier(2);
        Assert.Throws<FormatException>(() => Workers.For(2, new() { MaxThreads = 2 }, _ =>
        {
            Assert.True(both.SignalAndWait(s_patience));
            if (Environment.CurrentManagedThreadId != caller)
            {
                throw new FormatException();
            }
        }));
    }

    [Fact]
    public void NoMoreThreadsWorkThanAreAllowed()
    {
        var threads = new System.Collections.Concurrent.ConcurrentDictionary<int, bool>();
        Workers.For(20, new() { MaxThreads = 8 }, _ => Thread.Sleep(1));
        Workers.For(40, new() { MaxThreads = 2 }, _ =>
        {
            threads[Environment.CurrentManagedThreadId] = true;
            Thread.Sleep(1);
        });
        Assert.InRange(threads.Count, 1, 2);
    }
}
