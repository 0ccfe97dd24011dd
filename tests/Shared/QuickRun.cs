namespace Mynah.Testing;

/// <summary><c>./test quick</c> leaves out every test that needs a container engine or an outside program.</summary>
internal static class QuickRun
{
    private static readonly bool IsOn = Environment.GetEnvironmentVariable("MYNAH_TEST_QUICK") == "1";

    public static void LeaveOut(string needed) => Assert.SkipWhen(IsOn, $"a quick run does not use {needed}");
}
