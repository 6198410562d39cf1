using System.Diagnostics;
using System.Text.Json;

namespace DbsController.Cli.Tests;

/// <summary>One finished run of the real <c>dbs</c> program.</summary>
internal sealed record Dbs(int ExitCode, string Stdout, string Stderr)
{
    public JsonElement Json => JsonElement.Parse(Stdout);

    public static ProcessStartInfo StartInfo(string[] args, bool feedsInput = false) =>
        new("dotnet", [Path.Combine(AppContext.BaseDirectory, "dbs.dll"), .. args])
        {
            RedirectStandardInput = feedsInput,
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // A short run is mostly compilation, and remapping each compiled page is a quarter of that.
            Environment = { ["DOTNET_EnableWriteXorExecute"] = "0" },
        };

    public static Process Start(params string[] args) => Process.Start(StartInfo(args))!;

    /// <summary>Pipes what the first command writes into the second, and asserts that the second succeeds.</summary>
    public static void Pipes(string[] from, string[] into)
    {
        using Process source = Start(from), sink = Process.Start(StartInfo(into, feedsInput: true))!;
        Task<string> stderr = sink.StandardError.ReadToEndAsync();
        _ = sink.StandardOutput.ReadToEndAsync();
        source.StandardOutput.BaseStream.CopyTo(sink.StandardInput.BaseStream);
        sink.StandardInput.Close();
        sink.WaitForExit();
        Assert.True(sink.ExitCode == 0, $"Exit code {sink.ExitCode}: {stderr.Result}");
    }

    public static Dbs Run(params string[] args)
    {
        using Process process = Start(args);
        Task<string> stderr = process.StandardError.ReadToEndAsync();
        string stdout = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Dbs(process.ExitCode, stdout, stderr.Result);
    }

    public static Dbs Succeeds(params string[] args)
    {
        Dbs run = Run(args);
        Assert.True(run.ExitCode == 0, $"Exit code {run.ExitCode}: {run.Stderr}");
        return run;
    }

    /// <summary>Asserts exit code 2 without a stack trace, and returns the message.</summary>
    public static string Refuses(params string[] args)
    {
        Dbs run = Run(args);
        Assert.True(run.ExitCode == 2, $"Exit code {run.ExitCode}: {run.Stderr}");
        Assert.DoesNotContain("   at ", run.Stderr);
        return run.Stderr;
    }
}
