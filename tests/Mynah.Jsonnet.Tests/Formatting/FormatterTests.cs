using System.Globalization;
using CsCheck;
using static Mynah.Jsonnet.Tests.Programs;

namespace Mynah.Jsonnet.Tests.Formatting;

public sealed class FormatterTests
{
    [Theory]
    [InlineData("'%s|%4s|%-4s|%%' % [[1], 'é😀', 'a']", "[1]|  é😀|a   |%")]
    [InlineData("'%d %+d % d %05d %.3d %d' % [1.9, 2, 3, -4, 5, -0.5]", "1 +2  3 -0004 005 0")]
    [InlineData("'%x %#X %#o %#06x' % [255, 255, 8, 1]", "ff 0XFF 010 0x0001")]
    [InlineData("'%f %.0f %.2f %#.0f %07.2f' % [1, 2.5, 0.125, 3, -1.5]", "1.000000 3 0.13 3. -001.50")]
    [InlineData("'%.1f' % 1e22", "10000000000000000000000.0")]
    [InlineData("'%e %.1E' % [1234.5, 0.00025]", "1.234500e+03 2.5E-04")]
    [InlineData("'%g %g %g %#.3g' % [100, 1e6, 0.00001, 2]", "100 1e+06 1e-05 2.00")]
    [InlineData("'%c%c' % [128512, 'x']", "😀x")]
    [InlineData("'%*.*f' % [6, 1, 2]", "   2.0")]
    [InlineData("'%(a)s-%(b)02d' % { a:: 'x', b: 1 }", "x-01")]
    public void Placeholders_Filled(string source, string expected) => Assert.Equal(expected, Text(source));

    [Theory]
    [InlineData("'%s %s' % 1", "takes more values")]
    [InlineData("'%s' % [1, 2]", "takes 1 values and was given 2")]
    [InlineData("'100%' % []", "ends inside a placeholder")]
    [InlineData("'%(a' % {}", "ends inside a placeholder")]
    [InlineData("'%q' % 1", "unknown placeholder %q")]
    [InlineData("'%d' % 'a'", "must be a number")]
    [InlineData("'%s' % {}", "must name a field")]
    public void BadFormat_Explained(string source, string message) => Assert.Contains(message, Error(source).Message);

    [Theory]
    [InlineData("0.1", "0.10000000000000001")]
    [InlineData("-0", "-0")]
    [InlineData("1e21", "1000000000000000000000")]
    [InlineData("0.0001", "0.0001")]
    [InlineData("1e-7", "9.9999999999999995e-08")]
    [InlineData("5e-324", "4.9406564584124654e-324")]
    public void Number_WrittenLikeTheReference(string source, string expected) => Assert.Equal(expected, Json(source));

    [Fact]
    public void AnyNumber_ReadsBackExactly() =>
        Gen.Long.Select(BitConverter.Int64BitsToDouble).Where(double.IsFinite).Check(300, number =>
        {
            var written = Json(number.ToString("R", CultureInfo.InvariantCulture));

            Assert.Equal(number, double.Parse(written, CultureInfo.InvariantCulture));
        });
}
