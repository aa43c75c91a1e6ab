using System.Diagnostics;

namespace Hgf;

/// <summary>
/// The pool threads that join parallel loops. A caller never waits for one that has not started. One that runs out of work
/// lingers for a moment, since the next loop often follows at once, and joining it then takes under a microsecond.
/// </summary>
internal static class Crew
{
    /// <summary>How long a thread spins for something to happen before it gives up its core.</summary>
    private static readonly long s_lingerTicks = Ticks(microseconds: 100);

    /// <summary>How long brief jobs must have followed one another before a thread is woken for them.</summary>
    private static readonly long s_burstTicks = Ticks(microseconds: 500);

    /// <summary>After this long, a spinning thread offers its core to others between looks.</summary>
    private static readonly long s_yieldTicks = Ticks(microseconds: 10);

    private static readonly Lock s_lock = new();
    private static readonly List<SharedLoop> s_open = [];

    /// <summary>The places in open loops that no thread has taken.</summary>
    private static volatile int s_seats;

    /// <summary>The threads that have been asked for or are lingering, and are in no loop.</summary>
    private static int s_idle;
    private static long s_burstStart, s_lastEnd;

    /// <summary>
    /// Whether a brief job should be shared: if a thread is lingering, or if the job is one of many. Otherwise it would end
    /// before a thread woke, and the caller does it alone and then calls <see cref="NoteEnd"/>. A race here costs only time.
    /// </summary>
    public static bool IsWorthCalling()
    {
        long now = Stopwatch.GetTimestamp();
        if (now - Volatile.Read(ref s_lastEnd) > s_lingerTicks)
        {
            Volatile.Write(ref s_burstStart, now);
        }

        return Volatile.Read(ref s_idle) > 0 || now - Volatile.Read(ref s_burstStart) >= s_burstTicks;
    }

    public static void NoteEnd() => Volatile.Write(ref s_lastEnd, Stopwatch.GetTimestamp());

    /// <summary>Invites threads to a loop.</summary>
    public static void Open(SharedLoop loop)
    {
        int missing;
        lock (s_lock)
        {
            s_open.Add(loop);
            s_seats += loop.Threads - 1;
            missing = Math.Clamp(s_seats - s_idle, 0, loop.Threads - 1);
            s_idle += missing;
        }

        for (int i = 0; i < missing; i++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(static _ => Serve(), 0, preferLocal: false);
        }
    }

    /// <summary>Withdraws the invitation, and waits for the threads that took it up.</summary>
    public static void Close(SharedLoop loop)
    {
        lock (s_lock)
        {
            s_open.Remove(loop);
            s_seats -= loop.Threads - 1 - loop.Joined;
        }

        if (!SpinUntil(static loop => loop.Working == 0, loop))
        {
            Sleep(loop);
        }

        NoteEnd();
    }

    private static void Serve()
    {
        while (true)
        {
            bool wasInvited = SpinUntil(static _ => s_seats > 0, 0);
            SharedLoop? loop;
            lock (s_lock)
            {
                loop = s_open.Find(static loop => loop.Joined < loop.Threads - 1);
                if (loop is not null)
                {
                    loop.Joined++;
                    loop.Working++;
                    s_seats--;
                    s_idle--;
                }
                else if (!wasInvited)
                {
                    s_idle--;
                    return;
                }
            }

            if (loop is not null)
            {
                loop.Assist();
                Leave(loop);
            }
        }
    }

    // The thread is idle before the caller goes on, or the caller's next loop would wake another.
    private static void Leave(SharedLoop loop)
    {
        lock (s_lock)
        {
            s_idle++;
            if (--loop.Working == 0)
            {
                loop.Deserted?.Set();
            }
        }
    }

    private static void Sleep(SharedLoop loop)
    {
        var deserted = new ManualResetEventSlim(false, spinCount: 0);
        lock (s_lock)
        {
            if (loop.Working == 0)
            {
                return;
            }

            loop.Deserted = deserted;
        }

        deserted.Wait();
    }

    private static bool SpinUntil<TState>(Func<TState, bool> condition, TState state)
    {
        long start = Stopwatch.GetTimestamp();
        while (!condition(state))
        {
            long waited = Stopwatch.GetTimestamp() - start;
            if (waited > s_lingerTicks)
            {
                return false;
            }

            if (waited > s_yieldTicks)
            {
                Thread.Yield();
            }
            else
            {
                Thread.SpinWait(1);
            }
        }

        return true;
    }

    private static long Ticks(int microseconds) => Stopwatch.Frequency * microseconds / 1_000_000;
}
