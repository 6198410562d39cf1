using DbsController.Calibration.Spectra;
using DbsController.Firmware.Configuration;
using DbsController.Firmware.Control;
using DbsController.Recordings;

namespace DbsController.Calibration.Artefacts;

/// <summary>Sets a loop's notches for a recording, which cannot hold the loop's own pulses but may hold another stimulator's.</summary>
internal static class RecordedStimulation
{
    // A notch that is off by less than this still takes 24 dB, and stays where the user put it.
    private const double CloseEnoughHz = 0.05;

    // Enough to place a line within a hundredth of a hertz.
    private const double MeasuredSamples = 300_000, LeastMeasuredS = 10;

    /// <summary>
    /// The loop with notches at the rate that is measured near <paramref name="statedHz"/>, or where none is stated with none; and
    /// what the user should be told. A configuration that says something of the artefact counts as a statement.
    /// </summary>
    public static (ControllerConfiguration Loop, string? Note, string? Warning) Follow(
        ControllerConfiguration loop, Channel channel, double? statedHz, CancellationToken cancellation)
    {
        statedHz ??= loop.ArtefactHz > 0 ? loop.ArtefactHz : loop is { ArtefactHz: null, NotchTremorBand: true } ? loop.Stimulation.FrequencyHz : null;
        Spectrum spectrum = Welch.Of(channel, cancellation, Math.Max(MeasuredSamples / channel.RateHz, LeastMeasuredS));
        double? nearHz = statedHz is null ? null : Interference.In(spectrum, statedHz).Stimulation?.RateHz;
        double? otherHz = nearHz is null ? Interference.In(spectrum).Stimulation?.RateHz : null;
        bool isOff = Math.Abs((nearHz - statedHz) ?? 0) > CloseEnoughHz, hasNotches = loop.Chain.Kind != ChainKind.PaperWindows;
        double notchedHz = isOff ? nearHz!.Value : statedHz ?? 0;

        // For notches alone, the loop's own rate needs no key, so the configuration stays as the first release wrote it.
        bool isImplied = loop.Chain is { HasWindows: true, CancelsPulses: false } && notchedHz == loop.Stimulation.FrequencyHz;
        string? warning = otherHz is not null
            ? $"{channel.Name} shows stimulation at {otherHz:0.0} Hz, which is not removed. Pass --stim-hz {otherHz:0.#}."
            : !hasNotches && statedHz is not null
            ? "the paper's filter has no notches, so stimulation artefact that folds into 2-45 Hz stays in. --profile fast removes it."
            : null;
        return (
            loop with { ArtefactHz = isImplied ? null : notchedHz },
            isOff && hasNotches ? $"The stimulation in {channel.Name} measures {notchedHz:0.00} Hz, not {statedHz:0.##}; the notches follow it." : null,
            warning);
    }
}
