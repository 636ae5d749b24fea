using System.Text;
using CemFunctional.Cli;

MemoryLimit.RespectAddressSpace();
if (args is ["solve" or "upscale", ..] && Environment.ProcessorCount > 1)
    WarmUp.Start(args);
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var signals = new Signals(mustWait: OperatingSystem.IsWindows());
signals.Listen();
var isInteractive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
return (int)Tool.Run(args, new Terminal(Console.Out, Console.Error, isInteractive), signals.Interruption);
