using DbsController.Calibration;
using DbsController.Calibration.Artefacts;
using DbsController.Firmware.Configuration;
using DbsController.Recordings;
using DbsController.Reports;
using DbsController.Runs.Comparison;
using DbsController.Runs.Virtual;
using DbsController.Simulation;
using DbsController.Simulation.Patient;

namespace DbsController.Runs;

/// <summary>
/// The offline commands of <c>dbs</c>, for a program. A configuration may name any policy of its
/// <see cref="ControllerConfiguration.Registry"/>. Input that cannot be used is an <see cref="InputException"/>.
/// </summary>
public static class Lab
{
    /// <summary>As <c>dbs calibrate</c>. A <paramref name="basis"/> of one loop is repeated for each of the channels.</summary>
    public static CalibrationResult Calibrate(ControllerConfiguration basis, IReadOnlyList<Channel> channels, LabOptions? options = null)
    {
        using var work = new LabWork(options);
        (basis, string[] artefacts) = ForRecording(basis, channels, work);
        var result = CalibratedLoops.Run(channels, work.Options.Labels, new(basis) { Explain = true }, work.Options.Cancellation);
        File.WriteAllText(work.PathOf("configuration.json"), result.Configuration.ToJson());
        FindingsReport.Page(SubjectOf(channels), result.Loops, []).Save(work.PathOf("report.html"));
        work.Keep(new { FormatVersion = 1, Outputs = result.Loops.Select(loop => loop.Findings) });
        return new CalibrationResult(result.Configuration, [.. artefacts, .. result.Warnings]);
    }

    /// <summary>As <c>dbs replay</c>. A policy that is not calibrated learns from the opening stretch.</summary>
    public static RunResult Replay(ControllerConfiguration configuration, IReadOnlyList<Channel> channels, LabOptions? options = null)
    {
        using var work = new LabWork(options);
        (configuration, string[] artefacts) = ForRecording(configuration, channels, work);
        (configuration, string[] notes) = OpeningStretch.Complete(channels, configuration, work.Options.Cancellation);
        var run = new RunDescription("Replay", SubjectOf(channels), configuration, channels[0].RateHz)
        {
            Channels = channels,
            Labels = work.Options.Labels,
            Notes = [.. artefacts, .. notes],
            Cancellation = work.Options.Cancellation,
        };
        using var files = new RunFolder(work.Folder, run);
        using var recording = new ReplaySource(channels);
        var source = new PrefetchedSource(recording);
        var runner = new LoopRunner(configuration, source, [.. configuration.Loops.Select(_ => new NullStimulator())]) { Feed = source.Fill };
        return Finish(work, files, runner.Run([files], work.Options.Cancellation));
    }

    /// <summary>As <c>dbs simulate</c>. A policy that is not calibrated learns from another day of the same patient.</summary>
    public static RunResult Simulate(ControllerConfiguration configuration, int seed, VirtualPatientOptions patient, LabOptions? options = null)
    {
        using var work = new LabWork(options);
        RequireOneLoop(configuration);
        configuration =
            PatientCalibration.Complete(configuration, [configuration.Policy], seed, patient, keepEmbedding: true, work.Options.Cancellation);
        var subject = new VirtualPatient(seed, patient);
        var run = new RunDescription("Simulation", $"Virtual patient {seed} (synthetic)", configuration, patient.RateHz)
        {
            Labels = subject.Episodes(),
        };
        using var files = new RunFolder(work.Folder, run);
        var truth = new TrueTremorSink(subject, files.TrueTremor);
        return Finish(work, files, new LoopRunner(configuration, files.Tap(subject), subject).Run([files, truth], work.Options.Cancellation));
    }

    /// <summary>As <c>dbs compare --no-curves</c>, on the virtual patients from seed 1. The first rows are no and continuous stimulation.</summary>
    /// <exception cref="SafetyFaultException">A policy threw or hung.</exception>
    public static IReadOnlyList<ComparedPolicy> CompareOnPatients(
        ControllerConfiguration basis, IReadOnlyList<string> policies, int patients, VirtualPatientOptions patient, LabOptions? options = null)
    {
        using var work = new LabWork(options);
        new SettingsCheck("").Range(patients, 1, 10_000);
        var trials = new CohortTrials(basis, KeepEmbedding: true, patient, FirstSeed: 1, patients);
        return Finish(
            work, $"{Wording.Count(patients, "virtual patient")} (synthetic)",
            trials.Run(VariantsOf(policies, basis), _ => { }, work.Options.Cancellation));
    }

    /// <summary>As <c>dbs compare</c> on a recording.</summary>
    /// <exception cref="SafetyFaultException">A policy threw or hung.</exception>
    public static IReadOnlyList<ComparedPolicy> CompareOnRecording(
        ControllerConfiguration basis, IReadOnlyList<string> policies, Channel channel, LabOptions? options = null)
    {
        using var work = new LabWork(options);
        var trials = new RecordingTrials(ForRecording(basis, [channel], work).Configuration, channel, work.Options.Labels);
        return Finish(work, SubjectOf([channel]), new Standings(trials.Run(VariantsOf(policies, basis), _ => { }, work.Options.Cancellation)));
    }

    private static string SubjectOf(IReadOnlyList<Channel> channels) => string.Join(", ", channels.Select(channel => channel.Name));

    // With notches for the stimulation that the configuration says is in the recording, and for no other.
    private static (ControllerConfiguration Configuration, string[] Notes) ForRecording(
        ControllerConfiguration configuration, IReadOnlyList<Channel> channels, LabWork work)
    {
        configuration = LoopChannels.Fit(configuration, channels);
        var loops = configuration.Loops.Zip(
            LoopChannels.Of(configuration, channels),
            (loop, inputs) => RecordedStimulation.Follow(loop, inputs[0], statedHz: null, work.Options.Cancellation)).ToList();
        return (
            ControllerConfiguration.Of(loops.Select(loop => loop.Loop)),
            [.. loops.SelectMany(loop => (string?[])[loop.Warning, loop.Note]).OfType<string>().Distinct()]);
    }

    private static void RequireOneLoop(ControllerConfiguration configuration)
    {
        configuration.Validate();
        new SettingsCheck("").That(
            configuration is { Loops.Count: 1, Channels: 1 }, "the configuration", "must have one loop on one channel for this");
    }

    private static IReadOnlyList<Variant> VariantsOf(IReadOnlyList<string> policies, ControllerConfiguration basis)
    {
        policies.ToList().ForEach(policy => RequireOneLoop(basis with { Policy = policy }));
        return Sweep.Variants(policies, [], basis.Registry);
    }

    private static RunResult Finish(LabWork work, RunFolder files, RunOutcome outcome)
    {
        RunSummary summary = files.Finish(outcome);
        work.Keep(summary);
        return new RunResult(summary, outcome.Fault, files.Outputs);
    }

    private static ComparedPolicy[] Finish(LabWork work, string subject, Standings standings)
    {
        IReadOnlyList<ComparisonRow> rows = standings.Rows;
        ComparisonReport.Page(subject, standings, [], []).Save(work.PathOf("report.html"));
        File.WriteAllText(work.PathOf("comparison.csv"), string.Join('\n', ComparisonReport.Csv(rows)) + "\n");
        work.Keep(new { FormatVersion = 1, Subject = subject, Policies = rows });
        return [.. rows.Select(row => new ComparedPolicy(row))];
    }
}
