using Rig.Controller;
using Rig.Controller.Commands;
using Rig.Controller.Terminal;

using var profile = StartupProfile.Start(args);
return CommandLine.Run(args, ConsoleShell.Create(ExitCode.Aborted));
