using Mynah.Cli.Commands;

namespace Mynah.Cli.Tests.Commands;

public sealed class CompletionTests : Scenario
{
    [Theory]
    [InlineData("se", "server secret")]
    [InlineData("import ", "woodpecker")]
    [InlineData("run --tru", "--trusted")]
    [InlineData("run --backend ", "docker local kubernetes")]
    [InlineData("run --backend = l", "local")]
    [InlineData("secret add --glo", "--global")]
    [InlineData("run ", "")]
    [InlineData("server --storage ", "")]
    [InlineData("swe", "")]
    public void LastWord_IsCompleted(string line, string expected) =>
        Assert.Equal(expected, string.Join(' ', Completions.For(line.Split(' '))));

    [Theory]
    [InlineData("bash", """
        source <(mynah completion bash); COMP_WORDS=(mynah run --backend k); COMP_CWORD=3; _mynah mynah
        echo "${COMPREPLY[@]}"
        """)]
    [InlineData("zsh", """
        compdef() { :; }; compadd() { echo ${(P)2}; }; source <(mynah completion zsh)
        words=(mynah run --backend k); CURRENT=4; _mynah
        """)]
    [InlineData("fish", "mynah completion fish | source; complete --do-complete 'mynah run --backend k'")]
    public async Task Script_AsksTheProgram(string shell, string script)
    {
        Tool.Require(shell);
        App.Variables["HOME"] = App.Root;

        Assert.Equal("kubernetes\n", (await App.ShellAsync($"{shell} '{App.Write("try", script)}'")).Exits(0).Output);
    }
}
