// What the workflows share. A .libsonnet file is not a workflow itself.
{
  shell(name, commands):: { name: name, image: 'busybox', commands: commands },
}
