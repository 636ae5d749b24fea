using System.Runtime.InteropServices;
using System.Text;
using CemFunctional.Cli;

AddressSpace.Respect();
if (args is ["solve" or "upscale", ..] && Environment.ProcessorCount > 1)
    WarmUp.Start(args);
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var interruption = new CancellationTokenSource();
void Interrupt(PosixSignalContext signal)
{
    // A second Ctrl-C ends the process at once. The other signals often come in pairs, and do not.
    signal.Cancel = !interruption.IsCancellationRequested || signal.Signal != PosixSignal.SIGINT;
    interruption.Cancel();
}

using var controlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var termination = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Interrupt);
var isInteractive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
return (int)Tool.Run(args, new Terminal(Console.Out, Console.Error, isInteractive), interruption.Token);
