using System.Runtime.ExceptionServices;

namespace Hgf;

/// <summary>The tasks of one parallel loop. The caller works through them, and the <see cref="Crew"/> joins in.</summary>
internal abstract class SharedLoop(int count, ExecutionOptions execution)
{
    private readonly ExecutionContext? _context = ExecutionContext.Capture();
    private readonly Lock _progressLock = new();
    private int _started, _finished;
    private ExceptionDispatchInfo? _failure;

    public int Threads { get; } = Math.Min(count, execution.Threads);

    /// <summary>How many threads beside the caller have joined. <see cref="Crew"/> keeps this count and the next.</summary>
    public int Joined { get; set; }

    /// <summary>How many of those are still at work.</summary>
    public int Working
    {
        get => Volatile.Read(ref field);
        set => Volatile.Write(ref field, value);
    }

    /// <summary>What the caller sleeps on, if the last of them takes long.</summary>
    public ManualResetEventSlim? Deserted { get; set; }

    /// <summary>Runs every task, and throws the first exception of any.</summary>
    public void Run()
    {
        Crew.Open(this);
        Work();
        Crew.Close(this);
        _failure?.Throw();
    }

    /// <summary>Runs tasks on another thread, with the caller's culture and async-local values.</summary>
    public void Assist()
    {
        if (_context is null)
        {
            Work();
        }
        else
        {
            ExecutionContext.Run(_context, static loop => ((SharedLoop)loop!).Work(), this);
        }
    }

    protected abstract void RunTask(int task);

    private void Work()
    {
        try
        {
            for (int task; Volatile.Read(ref _failure) is null && (task = Interlocked.Increment(ref _started) - 1) < count;)
            {
                execution.CancellationToken.ThrowIfCancellationRequested();
                RunTask(task);
                if (execution.Progress is { } progress)
                {
                    lock (_progressLock)
                    {
                        progress.Report((double)++_finished / count);
                    }
                }
            }
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(exception), null);
        }
    }
}
