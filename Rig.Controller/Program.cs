using Rig.Controller.Commands;

var interactive = !Console.IsInputRedirected && !Console.IsErrorRedirected;
return CommandLine.Run(args, new Shell(Console.In, Console.Out, Console.Error, interactive));
