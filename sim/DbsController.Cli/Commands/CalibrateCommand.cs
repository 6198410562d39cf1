using System.CommandLine;
using DbsController.Calibration;
using DbsController.Calibration.Fast;
using DbsController.Calibration.Labels;
using DbsController.Cli.Output;
using DbsController.Firmware.Configuration;
using DbsController.Firmware.Control;
using DbsController.Instruments;
using DbsController.Recordings;
using DbsController.Reports;

namespace DbsController.Cli.Commands;

internal static class CalibrateCommand
{
    public static Command Create()
    {
        var command = new Command("calibrate", "Learn a patient's settings from a recording, for each channel's loop.");
        var recording = new RecordingInput(command, several: true);
        var controller = new ControllerInput(command);
        var band = new BandOption(command, "The policy's band. [default: the configuration's, or else about the patient's own peak]");
        Option<string> labelsPath = OpenedRecording.LabelsOption();
        var emg = new Option<string>("--emg")
        {
            Description = "Label tremor from this EMG channel. Its first 5 s must be at rest.",
            HelpName = "CHANNEL",
        };
        Option<Measure> measure = Usage.ChoiceOption<Measure>("--measure", "The measure that the paper's trigger watches.");
        Option<FeatureSet> features = Usage.ChoiceOption<FeatureSet>("--features", "The features that the fast policy may weigh.");
        Option<int?> delay = EmbeddingOptions.Delay("[default: estimated]"), dimension = EmbeddingOptions.Dimension("[default: estimated]");
        var file = new Option<string>("--out")
        {
            Description = "The configuration to write. What you set in an earlier one is kept. Its report goes beside it, as NAME.calibration.html.",
            HelpName = "CONFIG.json",
            Required = true,
        };
        Option<bool> json = CommonOptions.Json();
        Array.ForEach<Option>([labelsPath, emg, measure, features, delay, dimension, file, json], command.Add);
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            using OpenedRecording input = controller.Open(parsed, recording);
            StagedOutput.RefuseToReplace([], InputFiles.AreSame(parsed.GetValue<string>("--config"), path) ? [] : [path]);
            InputFiles.AllowUpdate(path);
            InputFiles.AllowUpdate(EarlierCalibration.ChoicesPath(path));
            ControllerConfiguration? earlier = controller.HasFile(parsed) ? null : EarlierCalibration.Read(path, controller.Registry(parsed), input);
            ControllerConfiguration given = LoopChannels.Fit(controller.Read(parsed, earlier), input.Channels);
            ControllerInput.RequireWindow(input, given.CreateFrontEnd);
            List<string> notes = [];
            var options = new CalibrationOptions(controller.ForRecording(parsed, given, input, notes))
            {
                Band = band.Value(parsed),
                EarlierChoices = EarlierCalibration.Choices(controller.File(parsed) ?? path),
                KeepsEmbedding = true,
                DelaySamples = parsed.GetValue(delay),
                Dimension = parsed.GetValue(dimension),
                Measure = parsed.GetResult(measure) is null ? null : parsed.GetValue(measure),
                Features = parsed.GetValue(features),
                Explain = true,
            };
            notes.ForEach(Terminal.Note);
            StagedOutput.RefuseToReplace([input.Recording.Path, parsed.GetValue(labelsPath)], [path, EarlierCalibration.ChoicesPath(path)]);
            using var output = StagedOutput.ForFile(path, out string staged);
            IReadOnlyList<Annotation> labels = ReadLabels(input, parsed.GetValue(labelsPath), parsed.GetValue(emg), staged, given);
            CalibratedLoops result = Calibrate(input, labels, options);
            foreach ((Calibrator loop, ControllerConfiguration basis) in result.Loops.Zip(given.Loops))
            {
                LeaveRecording(loop, basis);
            }

            File.WriteAllText(staged, result.Configuration.ToJson());
            EarlierCalibration.WriteChoices(staged, result);
            FindingsReport.Page(input.Subject, result.Loops, Terminal.Warnings)
                .Save(Path.ChangeExtension(staged, ".calibration.html"));
            output.Commit();
            result.Loops.SelectMany(loop => loop.Findings.Kept).Distinct().ToList().ForEach(kept => Terminal.Note($"kept as set, {kept}."));
            result.Warnings.ToList().ForEach(Terminal.Warn);
            if (parsed.GetValue(json))
            {
                Findings[] findings = [.. result.Loops.Select(loop => loop.Findings)];
                Terminal.Json<object>(findings is [Findings only] ? only : new { FormatVersion = 1, Outputs = findings });
            }
            else
            {
                Print(result, path);
            }
        });
        return command.WithExamples(
            "dbs calibrate day1.npy --rate 250 --labels day1_events.tsv --profile fast --out patient.json",
            "dbs calibrate day1.edf --channel LFP1 --emg EMG --policy titrate --out patient.json",
            "dbs calibrate day1.npy --rate 250 --policy burst --band 18 24 --remove-ecg --out patient.json",
            "dbs calibrate both.npy --rate 250 --channel 0 --channel 1 --policy pi-beta --out patient.json",
            "dbs calibrate rest.npy --rate 1000 --config my-pulses.json --out baseline.json");
    }

    /// <summary>The notches were this recording's. The configuration is for others and for the closed loop, so it says nothing of them.</summary>
    private static void LeaveRecording(Calibrator loop, ControllerConfiguration basis)
    {
        ControllerConfiguration configuration = loop.Configuration;
        if (configuration.NotchedHz > 0)
        {
            loop.Findings.Warnings.AddRange([.. FoldingWarnings.Of(configuration, loop.RateHz).Except(loop.Findings.Warnings)]);
        }
        else if (FoldingWarnings.InBand(configuration, loop.RateHz, configuration.Stimulation.FrequencyHz).FirstOrDefault() is { } folding)
        {
            loop.Findings.Reported.Add(new ReportedFinding(configuration.Policy, "In a closed loop", folding));
        }

        configuration.ArtefactHz = basis.ArtefactHz;
    }

    private static IReadOnlyList<Annotation> ReadLabels(
        OpenedRecording input, string? labelsPath, string? emgChannel, string staged, ControllerConfiguration basis)
    {
        if (emgChannel is null)
        {
            IReadOnlyList<Annotation>? labels = input.Labels(labelsPath);
            if (labels is null && basis.Chain.HasWindows)
            {
                Terminal.Note("no labels, so the whole recording is taken as rest and only its baseline is learned. "
                    + "Pass --labels or --emg for more.");
            }

            return labels ?? [];
        }

        if (labelsPath is not null)
        {
            throw new InputException("--labels and --emg both give labels. Pass one of them.");
        }

        IReadOnlyList<Annotation> found = EmgLabels.Find(input.Recording.Find(emgChannel, "--emg"), Interrupt.Token);
        string foundPath = Path.ChangeExtension(staged, ".emg-labels.tsv");
        EventsFile.Write(foundPath, found);
        int episodes = found.Count(label => label.Type == Annotation.Tremor);
        Terminal.Note($"the EMG shows {Wording.Count(episodes, "tremor episode")}; check them in {Path.GetFileName(foundPath)}."
            + (episodes == 0 ? " Only the baseline is learned." : ""));
        return found;
    }

    private static CalibratedLoops Calibrate(OpenedRecording input, IReadOnlyList<Annotation> labels, CalibrationOptions options)
    {
        try
        {
            return Terminal.WithProgress("Calibrating", progress =>
                CalibratedLoops.Run(input.Channels, labels, options with { Progress = progress }, Interrupt.Token));
        }
        catch (InputException exception) when (exception.InnerException is not UnreadableSamplesException)
        {
            throw new InputException($"{input.Recording.Path}: {exception.Message}", exception);
        }
    }

    private static void Print(CalibratedLoops result, string path)
    {
        foreach ((int index, Calibrator loop) in result.Loops.Index())
        {
            string name = result.Loops.Count > 1 ? $"{LoopNames.Of(index, loop.Inputs)}, " : "";
            Console.WriteLine(Terminal.Printable(name + FindingsReport.Headline(loop.Findings)));
            foreach (FindingsTable table in FindingsReport.Tables(loop.Findings, loop.Configuration))
            {
                Console.WriteLine($"\n{table.Title}");
                Terminal.Table(table.Header, table.Rows);
            }

            Console.WriteLine();
        }

        Console.WriteLine($"configuration: {path} ({result.Configuration.Policy} policy)");
        Console.WriteLine($"report: {Path.ChangeExtension(path, ".calibration.html")}");
    }
}
