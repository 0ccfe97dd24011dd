local lib = import 'steps.libsonnet';

local pages = std.split(std.stripChars(importstr '../pages.txt', '\r\n'), '\n');

// One step for each line of pages.txt. With an empty depends_on they all start at once.
{
  steps: [
    lib.shell(page, ['test %d -le 20' % std.length(page), 'echo "%s is short enough"' % page]) + { depends_on: [] }
    for page in pages
  ],
}
