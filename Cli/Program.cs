using System.Text;
using CemFunctional;
using CemFunctional.Cli;

MemoryLimit.RespectAddressSpace();

// MPI may patch the C library as it starts, so it starts before any thread of ours.
var launched = Ranks.Launched();
if (args is ["solve" or "upscale", ..] && new Resources().Threads > 1)
    WarmUp.Start(args);
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var signals = new Signals(mustWait: OperatingSystem.IsWindows());
signals.Listen();
var isInteractive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

// .NET would first send a terminal its keypad codes. Open MPI gives each rank a terminal, and they would spoil the JSON.
Environment.SetEnvironmentVariable("TERM", "dumb");
var terminal = new Terminal(Console.Out, Console.Error, isInteractive) { IsSilent = !Ranks.IsFirstProcess };
if (Ranks.LaunchWarning is { } warning)
    terminal.Warning(warning);
return (int)launched.Match(
    ranks => Tool.Run(args, terminal, ranks, signals.Interruption),
    fault => Tool.RefuseLaunch(fault.Message, terminal));
