using DbsController.Firmware.Configuration;
using DbsController.Firmware.Control;
using DbsController.Firmware.Control.Titrate;

namespace DbsController.Firmware.Tests.Control;

public class TitrateTests
{
    // Rest is 1 uV at 5 Hz, and tremor 11 uV.
    private static TitrateSettings Settings => new()
    {
        TremorHz = 5,
        Baseline = new()
        {
            PeakUv = 12,
            RestUv = 1,
            TremorUv = 11,
            RestFlankUv = 1,
            RestCeilingsUv = [2, 2, 2, 2],
            HarmonicUv = [0, 0],
            RestHarmonicsUv = [1, 1, 1],
        },
    };

    private static double Lfp(double timeS, double tremorUv, double frequencyHz = 5) =>
        ((1 + tremorUv) * double.SinPi(2 * frequencyHz * timeS)) + double.SinPi(2 * 7.5 * timeS);

    /// <summary>Tremor that follows the current within a second, and vanishes at <paramref name="neededMa"/>.</summary>
    private static StimulationRequest[] Treat(double seconds, double neededMa, Func<double, bool> inEpisode)
    {
        double tremorUv = 0;
        return Feed.Signal(new TitratePolicy(Settings, 3, 250), seconds, (timeS, amplitudeMa) =>
            Lfp(timeS, tremorUv += ((inEpisode(timeS) ? 10 * Math.Max(1 - (amplitudeMa / neededMa), 0) : 0) - tremorUv) / 125));
    }

    private static double MeanMa(StimulationRequest[] requests, int fromS, int toS) => requests[(5 * fromS)..(5 * toS)].Average(request => request.AmplitudeMa);

    [Theory]
    [InlineData(15)]
    [InlineData(200)]
    public void Stimulation_lasts_as_long_as_the_episode_does(double lengthS)
    {
        double[] switches = Treat(lengthS + 40, neededMa: 2, timeS => timeS > 10 && timeS < 10 + lengthS).Switches();
        Assert.Equal(2, switches.Length);
        Assert.InRange(switches[0], 10, 12);
        Assert.InRange(switches[1] - 10 - lengthS, 0, 3 * Settings.EaseS);
    }

    [Theory]
    [InlineData(1.2)]
    [InlineData(2.4)]
    public void The_current_settles_near_what_would_abolish_the_tremor(double neededMa) =>
        Assert.InRange(MeanMa(Treat(120, neededMa, timeS => timeS > 10), 90, 120) / neededMa, 0.75, 1.5);

    [Fact]
    public void The_next_episode_starts_at_the_holding_current_that_the_last_one_needed()
    {
        var titration = new Titration(Settings);
        double Hold(double level, int windows) => Enumerable.Range(0, windows).Select(_ => titration.Update(false, level, 0.1, score: level > 0 ? 0 : -0.7)).ToArray()[^1];
        Assert.Equal(Settings.FirstHolding, titration.Update(true, 0, 0.1, 1));
        Hold(0.35, 50);
        Assert.Equal(0, Hold(0, 60));
        Assert.InRange(titration.Update(true, 0, 0.1, 1), Settings.FirstHolding + 0.2, 1);
    }

    [Fact]
    public void Without_tremor_the_current_falls_in_a_straight_line_and_artefacts_do_not_hold_it_up()
    {
        var titration = new Titration(Settings with { EaseS = 1, FirstHolding = 0.5 });
        Assert.Equal([0.5, 0.4, 0.3, 0.2, 0.1, 0, 0], Enumerable.Range(0, 7).Select(i => Math.Round(titration.Update(i == 0, null, 0.1, 1), 9)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Faint_tremor_starts_an_episode_only_once_the_detector_has_seen_one(bool hasSeenOne)
    {
        var titration = new Titration(Settings);
        titration.Update(hasSeenOne, 0, 0.1, 0);
        titration.Reset();
        Assert.Equal(hasSeenOne, Enumerable.Range(0, 20).Any(_ => titration.Update(false, 0.5, 0.1, 0) > 0));
    }

    [Fact]
    public void An_episode_ends_on_time_however_quiet_the_rest_is()
    {
        var titration = new Titration(Settings with { EaseS = 20 });
        Assert.InRange(Enumerable.Range(0, 1000).Count(i => titration.Update(i == 0, 1e-6, 1e-6, -0.7) > 0), 100, 101);
    }

    // A recording cannot respond, so the tremor's end is no effect of the current, and there is nothing to test by easing off.
    [Fact]
    public void Tremor_that_does_not_yield_gets_the_full_current_and_no_easing()
    {
        StimulationRequest[] requests = Feed.Signal(new TitratePolicy(Settings, 3, 250), 50, (timeS, _) => Lfp(timeS, timeS is > 10 and < 30 ? 10 : 0));
        Assert.Equal(3, MeanMa(requests, 12, 30));
        Assert.InRange(requests.Switches()[1], 30, 34);
    }

    [Theory]
    [InlineData(1.1, 3, true)]
    [InlineData(0.5, 3, false)]
    [InlineData(1.1, 12, false)]
    public void Only_strong_tremor_that_goes_quickly_shows_that_the_patient_yields_again(double level, int seconds, bool yields)
    {
        Responsiveness response = default;
        foreach ((int lengthS, double size) in ((int, double)[])[(10, 1.1), (seconds, level)])
        {
            for (int window = 0; window <= 5 * lengthS; window++)
            {
                response.Update(seesTremor: window < 5 * lengthS, size);
            }
        }

        Assert.Equal(yields, response.Yields);
    }

    [Theory]
    [InlineData(4.2)]
    [InlineData(5.8)]
    public void A_frequency_that_has_moved_since_calibration_is_followed(double frequencyHz)
    {
        var track = new TremorFeatureTrack(Settings, 250);
        for (int hop = 0; hop < 100; hop++)
        {
            track.Measure(Signals.Of(2, 125, timeS => Lfp(timeS + (hop / 5.0), 10, frequencyHz)));
            track.Follow(inEpisode: true, seesTremor: true);
        }

        Assert.Equal(frequencyHz, track.FrequencyHz, 0.1);
        Assert.Equal(1.1, track.Level, 0.1);
    }

    [Theory]
    [InlineData("tolerance", 0)]
    [InlineData("stir_s", -1)]
    [InlineData("ease_s", -1)]
    [InlineData("first_holding", 1.5)]
    [InlineData("tremor_hz", 40)]
    public void A_setting_out_of_range_is_refused_by_name(string key, double value) => Assert.Contains(
        $"policies.titrate.{key} is",
        Assert.Throws<InputException>(() => ControllerConfiguration.Parse($$"""{ "policies": { "titrate": { "{{key}}": {{value}} } } }""")).Message);
}
