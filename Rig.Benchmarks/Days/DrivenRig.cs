using System.Collections.Concurrent;
using System.Diagnostics;
using Rig.Benchmarks.Support;

namespace Rig.Benchmarks.Days;

/// <summary>A <c>rig</c> process that is given lines and answers on stderr. Disposing of it kills it.</summary>
internal sealed class DrivenRig : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _said = new();

    public DrivenRig(params string[] args)
    {
        _process = Programs.Start(Programs.RigPath, args);
        _process.ErrorDataReceived += (_, line) => _said.Enqueue(line.Data ?? "");
        _process.BeginErrorReadLine();
    }

    public IEnumerable<string> Said => _said;

    public string? ReadResult() => _process.StandardOutput.ReadLine();

    public void Send(params string[] lines) =>
        _process.StandardInput.Write(string.Concat(lines.Select(line => $"{line}\n")));

    public void Await(params string[] anyOf)
    {
        while (!_said.Any(line => anyOf.Any(line.Contains)))
        {
            if (_process.WaitForExit(10))
            {
                _process.WaitForExit();
                _ = _said.Any(line => anyOf.Any(line.Contains))
                    ? 0
                    : throw new InvalidOperationException(string.Join('\n', _said));
            }
        }
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
