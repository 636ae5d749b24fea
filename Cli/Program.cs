using System.Runtime.InteropServices;
using System.Text;
using CemFunctional.Cli;

if (args is ["solve" or "upscale", ..] && Environment.ProcessorCount > 1)
    WarmUp.Start(args);
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var interruption = new CancellationTokenSource();
using var controlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
{
    // A second Ctrl-C ends the process at once.
    signal.Cancel = !interruption.IsCancellationRequested;
    interruption.Cancel();
});
var isInteractive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
return (int)Tool.Run(args, new Terminal(Console.Out, Console.Error, isInteractive), interruption.Token);
