using DbsController.EventRelated.Alignment;
using DbsController.Reports;

namespace DbsController.EventRelated.Reporting;

/// <summary>The report of <c>dbs erp align</c>.</summary>
internal sealed class AlignmentReport(AlignedEpochs result)
{
    private const int MostLines = 60, MostImageRows = 200, MostColumns = 600;

    private readonly Epochs _epochs = result.Epochs;
    private readonly JointAlignment _alignment = result.Alignment;

    private string TimeTitle =>
        _epochs.RateHz is null ? "Sample" : _epochs.StartS is null ? "Time in the epoch (s)" : "Time from the event (s)";

    private string? Unit => _epochs.Unit?.Replace("uV", "µV");

    private string AmplitudeTitle => Unit is null ? "Amplitude" : $"Amplitude ({Unit})";

    public Tile[] KeyFigures() =>
    [
        new("Trials aligned", $"{_epochs.Trials.Length}", $"{_epochs.ExcludedTrials.Length} excluded"),
        new("Peak", Peak(_alignment.Canonical), $"plain average: {Peak(result.Average)}"),
        _alignment.MaxShiftSamples > 0
            ? new("Latency jitter", _epochs.Duration(Math.Sqrt(_alignment.Fits.Average(fit => fit.ShiftSamples * fit.ShiftSamples))),
                $"SD of the shifts, which were held within {_epochs.Duration(_alignment.MaxShiftSamples)}")
            : new("Latency jitter", "unknown", "no trial was shifted"),
        new("Gains", $"{_alignment.Fits.Min(fit => fit.Gain):0.00}–{_alignment.Fits.Max(fit => fit.Gain):0.00}", "1 is unchanged"),
        new("Peak to peak", PeakToPeak(_alignment.Canonical), $"plain average: {PeakToPeak(result.Average)}"),
        new("Shared variance", $"{100 * _alignment.SharedVariance:0}%", "of the aligned trials"),
        new("Objective", $"{_alignment.Objective[^1]:0.0} nats",
            $"from {_alignment.Objective[0]:0.0} in {_alignment.Objective.Length - 1} steps"),
    ];

    public void Save(string path)
    {
        double[] time = [.. Enumerable.Range(0, _epochs.Samples).Select(t => (_epochs.StartS ?? 0) + (t / (_epochs.RateHz ?? 1)))];
        double[][] before = result.Before, after = result.After;
        double[] average = result.Average, objective = _alignment.Objective;
        int decimals = (int)Math.Clamp(3 - Math.Floor(Math.Log10(_alignment.Fits.Max(fit => Math.Abs(fit.Offset)))), 0, 9);
        string offsetFormat = decimals < 9 ? $"F{decimals}" : "G4";
        Panel responses = new Panel(AmplitudeTitle)
            .Line("Plain average", time, average, Colour.Orange).Line("Canonical response", time, _alignment.Canonical, Colour.Blue)
            .VerticalLine(_epochs.StartS <= 0 && time[^1] >= 0 ? 0 : double.NaN, "event");
        var page = new ReportPage("Canonical response", _epochs.Describe()).Tiles(KeyFigures()).Warnings(_epochs.Cautions)
            .Section("Response")
            .Figures(Figure.Stacked("The aligned trials' average, less its white noise, beside the plain average. Where trials are "
                + "shifted, some noise that resembles the response is lined up with it.", TimeTitle, responses))
            .Section("Trials before and after")
            .Figures(
                Stack("Before: the trials as recorded.", time, before, "Plain average", average, Colour.Orange),
                Stack("After: each trial's offset, gain and shift undone.", time, after, "Canonical response", _alignment.Canonical,
                    Colour.Blue))
            .Section("Fit")
            .Figures(
                Figure.Stacked($"The penalised summed pointwise entropy after each step. {Smoothing()}", "Step",
                    new Panel("Objective (nats)").Line(null, objective.Select((_, step) => (double)step), objective)),
                Figure.Stacked("Each trial's parameters. A later trial has a larger shift.", "Shift (samples)",
                    new Panel("Gain").Scatter(null, _epochs.Trials.Zip(_alignment.Fits, (trial, fit) =>
                        new ScatterPoint(fit.ShiftSamples, fit.Gain, $"trial {trial.Number}")))))
            .Section("Each trial")
            .Table(["Trial", "Offset", "Gain", "Shift (samples)"],
                _epochs.Trials.Zip(_alignment.Fits, (trial, fit) =>
                    new[] { $"{trial.Number}", fit.Offset.ToString(offsetFormat), $"{fit.Gain:0.000}", $"{fit.ShiftSamples:0.00}" }),
                "trial(t) = offset + gain × canonical(t − shift) + noise. Offsets, log gains and shifts each have a mean of zero.");
        if (result.Check.Scores.Count > 0)
        {
            page.Section("On trials that were not fitted").Table(
                ["Largest shift", "Advantage (nats a trial)", "Standard error", "Helps"],
                result.Check.Scores.Select(score => new[]
                {
                    score.MaxShiftSamples > 0 ? _epochs.Duration(score.MaxShiftSamples) : "gains alone", $"{score.Nats:0.00}",
                    $"{score.StandardError:0.00}", score.Helps ? "yes" : "no",
                }),
                "How much more probable each alignment makes held-out trials than the plain average does. It helps from three standard "
                    + "errors, and 10 nats over all the trials.");
        }

        page.Save(path);
    }

    private string Peak(double[] waveform) =>
        _epochs.RateHz is null ? $"sample {result.PeakSample(waveform)}" : $"{result.PeakS(waveform):0.000} s";

    private string PeakToPeak(double[] waveform) => $"{waveform.Max() - waveform.Min():G4} {Unit}".TrimEnd();

    /// <summary>Block means, so that a long epoch does not swell the page.</summary>
    private static double[] Coarse(double[] values) =>
        [.. values.Chunk((values.Length + MostColumns - 1) / MostColumns).Select(block => block.Average())];

    private string Smoothing() => _alignment.SmoothingCutoff is not double cutoff ? ""
        : $"It is measured below {(_epochs.RateHz is double rateHz ? $"{cutoff * rateHz:G3} Hz" : $"{cutoff:G2} cycles a sample")}.";

    /// <summary>Both stacks take their scales from the trials as recorded, so that they can be compared.</summary>
    private Figure Stack(string caption, double[] time, double[][] trials, string meanName, double[] mean, Colour colour)
    {
        double[] sorted = [.. Waveforms.EvenSample(result.Before, MostLines).SelectMany(Coarse).Concat(_alignment.Canonical).Order()];
        (double low, double high) = (sorted[sorted.Length / 200], sorted[^(1 + (sorted.Length / 200))]);
        double margin = 0.15 * (high - low);
        double[][] byShift = Waveforms.EvenSample(
            [.. trials.Zip(_alignment.Fits).OrderBy(pair => pair.Second.ShiftSamples).Select(pair => pair.First)], MostImageRows);
        string lines = trials.Length > MostLines ? $"{MostLines} of {trials.Length} trials" : "Trials";
        return Figure.Stacked(caption, TimeTitle,
            new Panel(new Axis(AmplitudeTitle) { Range = (low - margin, high + margin) }, weight: 1.4)
                .FaintLines(lines, Coarse(time), Waveforms.EvenSample(trials, MostLines).Select(Coarse), Colour.Grey)
                .Line(meanName, time, mean, colour),
            new Panel("Trials, in order of shift", weight: 1.4).HeatMap(new HeatMap(AmplitudeTitle, [.. byShift.Select(Coarse)])
            {
                X = Coarse(time),
                Y = Waveforms.EvenSample([.. trials.Select((_, rank) => (double)rank)], MostImageRows),
                Range = (low, high),
            }));
    }
}
