using System.Runtime.InteropServices;
using DbsController.Calibration;
using DbsController.Firmware.Configuration;
using DbsController.Hosting.Captures;
using DbsController.Recordings;
using DbsController.Rig.Hil;
using DbsController.Runs;
using DbsController.Runs.Virtual;
using DbsController.Simulation.Patient;

namespace DbsController.Rig.Tests.Device;

public class PublishedBuildTests
{
    [Fact]
    public void Arm64_gives_pyunicorns_recurrence_values_on_the_AdvSimd_path()
    {
        string[][] rows = [.. File.ReadLines(Repository.SharedData("recurrence/expected.csv")).Skip(1).Select(line => line.Split(','))];
        Assert.Equal(682, rows.Length);
        foreach (var group in rows.GroupBy(row => (File: row[0], Dimension: row[1], Delay: row[2])))
        {
            double[] lfp = NpyArray.Read(Repository.SharedData($"recurrence/{group.Key.File}")).Values;
            float[] windows = [.. group.SelectMany(row => lfp.Skip(int.Parse(row[3])).Take(250)).Select(sample => (float)sample)];
            using var device = new RunningDevice(
                RunningDevice.Arm64, "recurrence", "--dimension", group.Key.Dimension, "--delay", group.Key.Delay);
            device.Process.StandardInput.BaseStream.Write(MemoryMarshal.AsBytes(windows.AsSpan()));
            device.Process.StandardInput.Close();
            device.EndsWith(0);
            string[][] found = [.. device.Stdout.TrimEnd().Split('\n').Skip(1).Select(line => line.Split(','))];
            Assert.Equal(group.Select(row => (row[5], "AdvSimd")), found.Select(row => (row[1], row[5])));
            foreach ((string[] expected, string[] row) in group.Zip(found))
            {
                Assert.All([0, 2, 3, 4], column => Assert.Equal(double.Parse(expected[4 + column]), double.Parse(row[column]), 1e-6));
            }
        }
    }

    [Theory]
    [InlineData("stn-lfp/0cGdk9/off-left-rest-1.npy", 100, "paper")]
    [InlineData("stn-lfp-stim-on/ecog-lfp.npy", 1000, "pi-beta")]
    [InlineData("tremor-set/weak/0cGdk9-off-left/test.npy", 250, "fast")]
    [InlineData("beta-set/0cGdk9/calibration.npy", 250, "burst")]
    public void Arm64_and_x64_decide_alike_on_a_real_recording(string file, double rateHz, string policy)
    {
        using var recording = Recording.Open(Repository.SharedData(file), rateHz);
        Channel channel = recording.Channels[^1];
        var options = new CalibrationOptions(new ControllerConfiguration { Policy = policy });
        ControllerConfiguration configuration = Calibrator.Run(channel, recording.Annotations, options, default).Configuration;
        Assert.Equal("AdvSimd", Play(RunningDevice.Arm64, channel, configuration).VectorPath);
        Assert.Equal("AVX2", Play(RunningDevice.X64, channel, configuration).VectorPath);
    }

    [Theory]
    [InlineData("linux-arm64")]
    [InlineData("linux-arm64-jit")]
    public void Both_arm64_builds_decide_as_this_machine_does_on_a_synthetic_signal(string build)
    {
        using var temp = new TempFolder();
        NpyArray.Write(temp["lfp.npy"], Signals.NoiseWithTremor(10, 250, seed: 1));
        using var recording = Recording.Open(temp["lfp.npy"], 250);
        var continuous = new ControllerConfiguration { Policy = "continuous" };
        Assert.Equal("AdvSimd", Play(RunningDevice.Emulated(build), recording.Channels[0], continuous).VectorPath);
    }

    // The first two run the artefact canceller, whose vectors are narrower there.
    [Theory]
    [InlineData("titrate")]
    [InlineData("burst")]
    [InlineData("phase")]
    public void Arm64_decides_as_this_machine_does_on_a_virtual_patient(string policy)
    {
        var options = new VirtualPatientOptions { RateHz = 250, DurationS = 40, SensesMotion = policy == "phase" };
        float[] samplesUv = new float[40 * 250];
        new VirtualPatient(1, options).TryRead(samplesUv, out _);
        ControllerConfiguration configuration = PatientCalibration.Complete(new() { Policy = policy }, [policy], 1, options, keepEmbedding: true, default);
        Assert.Equal("AdvSimd", Play(RunningDevice.Arm64, Channel.Of("LFP", 250, samplesUv), configuration).VectorPath);
    }

    private static RunSummary Play(DeviceProgram program, Channel channel, ControllerConfiguration configuration)
    {
        using var temp = new TempFolder();
        var run = new RunDescription("Test", "", configuration, channel.RateHz);
        (RunSummary summary, HilComparison comparison) =
            new HilSession([channel], run, temp.Root) { Program = program, InRealTime = false }.Run(_ => { }, default);
        Assert.True(comparison.DecisionsMatch && comparison.MeasuresMatch, comparison.Describe());
        Assert.Equal((channel.Seconds, 0, true), (summary.Seconds, summary.AllocatedBytes, summary.Starts > 0));
        Assert.True(CaptureCheck.Of(temp[HilSession.CaptureName]) is { DecisionsMatch: true, MeasuresMatch: true, Closed: true });
        return summary;
    }
}
