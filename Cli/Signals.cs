using System.Runtime.InteropServices;

namespace CemFunctional.Cli;

/// <summary>Turns Ctrl-C, and a request to end, into a cancellation, so that a run can keep its last step.</summary>
/// <param name="mustWait">Whether the process ends as soon as the handler of a request to end returns, as on Windows.</param>
internal sealed class Signals(bool mustWait) : IDisposable
{
    // SIGXFSZ and SIG_IGN, on Linux and macOS alike.
    private const int FileTooLarge = 25, Ignore = 1;

    private readonly CancellationTokenSource interruption = new();
    private readonly TaskCompletionSource finished = new();
    private PosixSignalRegistration[] registrations = [];

    public CancellationToken Interruption => interruption.Token;

    public void Listen()
    {
        // A write beyond ulimit -f would kill the process. This makes it fail as one on a full disk does.
        if (!OperatingSystem.IsWindows())
            _ = SetHandler(FileTooLarge, Ignore);
        PosixSignal[] ending = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        registrations = Array.ConvertAll(ending, signal => PosixSignalRegistration.Create(signal, Handle));
    }

    public void Handle(PosixSignalContext context)
    {
        // A second Ctrl-C ends the process at once. The other signals often come in pairs, and do not.
        var isControlC = context.Signal == PosixSignal.SIGINT;
        context.Cancel = !interruption.IsCancellationRequested || !isControlC;
        interruption.Cancel();
        if (mustWait && !isControlC)
            finished.Task.Wait(CancellationToken.None);
    }

    /// <summary>Says that the results are saved.</summary>
    public void Dispose()
    {
        finished.TrySetResult();
        Array.ForEach(registrations, registration => registration.Dispose());
        interruption.Dispose();
    }

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint SetHandler(int signal, nint handler);
}
