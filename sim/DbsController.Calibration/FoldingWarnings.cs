using DbsController.Firmware.Configuration;
using DbsController.Firmware.Control;
using DbsController.Firmware.Signal;

namespace DbsController.Calibration;

/// <summary>Warns where a stimulation rate and a sampling rate go badly together, and suggests a rate that does not.</summary>
internal static class FoldingWarnings
{
    // The rates at which stimulation is known to help.
    private const int LeastRateHz = 100, MostRateHz = 185;

    /// <summary>For the notches that the loop has. It must be calibrated for its policy's band to be known.</summary>
    public static IEnumerable<string> Of(ControllerConfiguration loop, double rateHz)
    {
        if (loop.NotchedHz == 0 || loop.Chain.Kind == ChainKind.PaperWindows)
        {
            return [];
        }

        string[] inTremorBand = loop.Chain.HasWindows ? [.. InTremorBand(loop, rateHz)] : [];
        IEnumerable<string> inBand = inTremorBand.Length > 0 && BandOf(loop)?.HighHz < 10 ? [] : InBand(loop, rateHz, loop.NotchedHz);
        return [.. inTremorBand, .. inBand];
    }

    /// <summary>A harmonic in the tremor band either looks like tremor or, notched out, hides it.</summary>
    public static IEnumerable<string> InTremorBand(ControllerConfiguration loop, double rateHz)
    {
        double stimulationHz = loop.NotchedHz > 0 ? loop.NotchedHz : loop.Stimulation.FrequencyHz;
        string outcome = loop.NotchTremorBand
            ? "Its notch hides tremor near it"
            : "If the signal holds that artefact, it will look like tremor; --stim-hz notches it out, and tremor near it too";
        return LowDelayBandPass.NotchesHz(rateHz, stimulationHz).Where(LowDelayBandPass.InTremorBand).Take(1)
            .Select(foldedHz => $"{Folds(rateHz, stimulationHz, [foldedHz])}. {outcome}. {Remedy(loop, rateHz, stimulationHz)}");
    }

    /// <summary>What stimulation at this rate does, or would do, to the policy's own band.</summary>
    public static IEnumerable<string> InBand(ControllerConfiguration loop, double rateHz, double stimulationHz)
    {
        if (BandOf(loop) is { } band && Folded(loop, rateHz, stimulationHz).Where(hz => Touches(band, hz)).ToArray() is [_, ..] foldedHz)
        {
            string outcome = loop.Chain.HasWindows
                ? "Its notch hides the rhythm near it"
                : "It is cancelled with a notch that follows the pulses, and whatever that misses looks like the rhythm";
            yield return $"{Folds(rateHz, stimulationHz, foldedHz)}, in the {loop.Policy} policy's band of {band.LowHz:0.#}-{band.HighHz:0.#} Hz. "
                + $"{outcome}. {Remedy(loop, rateHz, stimulationHz)}";
        }
    }

    private static (double LowHz, double HighHz)? BandOf(ControllerConfiguration loop) =>
        loop.NeedsCalibration(loop.Policy) ? null : loop.ConfiguredPolicy.Display.Band;

    private static bool Touches((double LowHz, double HighHz) band, double hz) =>
        hz > band.LowHz - LowDelayBandPass.NotchWidthHz / 2 && hz < band.HighHz + LowDelayBandPass.NotchWidthHz / 2;

    private static IEnumerable<double> Folded(ControllerConfiguration loop, double rateHz, double stimulationHz) => loop.Chain.HasWindows
        ? LowDelayBandPass.NotchesHz(rateHz, stimulationHz).Skip(2)
        : Enumerable.Range(1, Sampling.Harmonics).Select(number => Math.Round(Sampling.Fold(number * stimulationHz, rateHz), 2)).Distinct();

    private static string Folds(double rateHz, double stimulationHz, double[] foldedHz) =>
        $"Sampled at {rateHz:0.###} Hz, a harmonic of {stimulationHz:0.###} Hz stimulation folds onto "
        + string.Join(" and ", foldedHz.Order().Select(hz => $"{hz:0.0} Hz"));

    private static string Remedy(ControllerConfiguration loop, double rateHz, double stimulationHz)
    {
        bool Harms(double hz) => (loop.Chain.HasWindows && LowDelayBandPass.InTremorBand(hz)) || (BandOf(loop) is { } band && Touches(band, hz));
        return Enumerable.Range(LeastRateHz, MostRateHz - LeastRateHz + 1)
            .Where(hz => hz <= loop.Limits.MaxFrequencyHz && !Folded(loop, rateHz, hz).Any(Harms))
            .OrderBy(hz => Math.Abs(hz - stimulationHz) + (hz % 5 == 0 ? 0 : 10))
            .Select(hz => $"Stimulation at {hz} Hz avoids it.")
            .FirstOrDefault("No usual stimulation rate avoids it; sample faster.");
    }
}
