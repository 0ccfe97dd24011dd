using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Pipelines.Tests.Scheduling;

namespace Mynah.Pipelines.Tests.Lifecycle;

/// <summary>
/// Random histories on random plans. The events include stale and repeated ones, lost agents, restarts of the driver
/// and jumps of the clock. The checks use only the effects, as a driver would see them.
/// </summary>
public sealed class SimulationTests
{
    private const int Histories = 10_000;

    [Fact]
    public void AnyHistory_KeepsTheRulesAndEnds()
    {
        var results = new HashSet<Status>();
        for (var seed = 0; seed < Histories; seed++)
        {
            try
            {
                results.Add(new History(new Random(seed)).Run());
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"the history with the seed {seed} broke a rule", error);
            }
        }

        Assert.Equal([Status.Success, Status.Failure, Status.Killed, Status.Declined, Status.Error], results.Order());
    }

    private sealed class History
    {
        private readonly Random _random;
        private readonly Plan _plan;
        private readonly Dictionary<int, Status> _ended = [];
        private readonly Dictionary<int, DateTimeOffset?> _asked = [];
        private readonly Dictionary<int, DateTimeOffset?> _running = [];
        private readonly HashSet<int> _queued = [], _everQueued = [], _approved = [], _stopped = [];
        private PipelineState _state;
        private DateTimeOffset _now = DateTimeOffset.UnixEpoch.AddYears(50);
        private bool _isHeld, _hasPredecessor, _hasStarted, _wasCancelled;
        private Status? _result;

        public History(Random random)
        {
            (_random, _plan) = (random, RandomPlan(random));
            (_isHeld, _hasPredecessor) = (random.Next(6) == 0, random.Next(6) == 0);
            var open = _isHeld ? Status.Blocked : Status.Pending;
            var workflows = _plan.Workflows.Select(one => new WorkflowState(one.Skip is null ? open : Status.Skipped));
            _state = PipelineState.Restore(_plan, workflows);
            _state = _state with { IsHeld = _isHeld, HasPredecessor = _hasPredecessor };
            Ids.Where(id => _plan.Workflows[id].Skip is not null).ToList().ForEach(id => _ended[id] = Status.Skipped);
        }

        private IEnumerable<int> Ids => Enumerable.Range(0, _plan.Workflows.Count);

        public Status Run()
        {
            Apply(new RunEvent.Created());
            for (var chaos = _random.Next(40); chaos > 0; chaos--)
            {
                _now += TimeSpan.FromMinutes(_random.Next(8) == 0 ? _random.Next(-2000, 2000) : _random.Next(5));
                Apply(_random.Next(2) == 0 ? AnyEvent() : Progress() ?? AnyEvent());
            }

            // From here on everybody does what is due. That alone must end the pipeline.
            while (Progress() is { } next)
            {
                Apply(next);
            }

            Assert.Equal(_plan.Workflows.Count, _ended.Count);
            Assert.All(
                Ids.Where(id => UnreachableWorkflows.MarkSkipped(_plan).Workflows[id].Skip is not null),
                id => Assert.DoesNotContain(id, _everQueued));
            return Assert.NotNull(_result);
        }

        private static Plan RandomPlan(Random random)
        {
            Outcomes[] conditions =
                [Outcomes.Success, Outcomes.Failure | Outcomes.Skipped, Outcomes.Any, Outcomes.AnyFailure];
            Approval?[] approvals = [null, null, null, null, new([]), new([], TimeSpan.FromHours(1))];
            var stage = 0;
            return new Plan([.. Enumerable.Range(0, random.Next(1, 10)).Select(id =>
            {
                var accepts = random.Pick(conditions);
                var needs = Enumerable.Range(0, id).Where(_ => random.Next(3) == 0);
                return Graphs.Workflow($"{id}") with
                {
                    Needs = [.. needs.Select(need => new Dependency(need, accepts))],
                    Stage = stage += random.Next(5) == 0 ? 1 : 0,
                    Skip = random.Next(8) == 0 ? new Skip("filtered") : null,
                    Approval = random.Pick(approvals),
                    Interruptible = random.Pick<bool?>(null, null, true, false),
                    IgnoreFailure = random.Next(5) == 0,
                    DropsOutOnFailure = random.Next(5) == 0,
                };
            })]);
        }

        /// <summary>An event that moves the pipeline on; null if nothing is due.</summary>
        private RunEvent? Progress()
        {
            Status[] ends = [Status.Success, Status.Success, Status.Success, Status.Failure];
            RunEvent[] due =
            [
                .. _isHeld && _result is null ? [new RunEvent.PipelineApproved()] : (RunEvent[])[],
                .. _hasPredecessor ? [new RunEvent.PredecessorsEnded()] : (RunEvent[])[],
                .. _asked.Keys.Select(id => new RunEvent.Approved(id)),
                .. _queued.Select(id => new RunEvent.Started(id, TimeSpan.FromMinutes(60))),
                .. _running.Keys.Select(id => new RunEvent.Ended(id, _random.Pick(ends))),
            ];
            return due.Length == 0 ? null : _random.Pick(due);
        }

        private RunEvent AnyEvent()
        {
            var id = _random.Next(_plan.Workflows.Count);
            return _random.Next(30) switch
            {
                0 => new RunEvent.Cancelled(new CancelCause(User: "ada")),
                1 or 2 => new RunEvent.Cancelled(new CancelCause(SupersededBy: 2)),
                3 => new RunEvent.PipelineDeclined("ada"),
                4 when _running.ContainsKey(id) => new RunEvent.Ended(id, Status.Failure) { CancellingStep = "check" },
                5 when _queued.Contains(id) || _ended.ContainsKey(id) => new RunEvent.Ended(id, Status.Error),
                < 8 => new RunEvent.Created(),
                < 10 => new RunEvent.Declined(id, "ada"),
                < 14 => new RunEvent.Approved(id),
                < 18 => new RunEvent.AgentLost(id, "gone"),
                < 24 => new RunEvent.DeadlinePassed(id),
                _ => new RunEvent.Started(id, TimeSpan.FromMinutes(60)),
            };
        }

        private void Apply(RunEvent happened)
        {
            var protectedBefore = _running.Keys.Where(IsUninterruptible).Except(_stopped).ToList();
            _isHeld &= happened is not RunEvent.PipelineApproved;
            _hasPredecessor &= happened is not RunEvent.PredecessorsEnded;
            if (happened is RunEvent.Approved(var approved) && _asked.ContainsKey(approved))
            {
                _approved.Add(approved);
            }

            // A driver that has just restarted, and knows only what it stored, must decide alike.
            var restored = _result is not null ? _state : PipelineState.Restore(_plan, _state.Workflows) with
            {
                IsHeld = _state.IsHeld,
                HasPredecessor = _state.HasPredecessor,
                HasStarted = _state.HasStarted,
                CancelCause = _state.CancelCause,
            };
            var afterRestart = PipelineLifecycle.Apply(restored, happened, _now);
            var (state, effects) = PipelineLifecycle.Apply(_state, happened, _now);
            Assert.Equal(effects, afterRestart.Effects);
            _state = _random.Next(5) == 0 ? afterRestart.State : state;

            _wasCancelled |= happened is RunEvent.Cancelled({ User: not null });
            foreach (var effect in effects)
            {
                Assert.Null(_result);
                Check(effect, happened);
            }

            Assert.Equal(_result ?? UnfinishedStatus(), _state.Status);
            if (happened is RunEvent.Cancelled({ SupersededBy: not null }))
            {
                Assert.Empty(protectedBefore.Intersect(_stopped));
            }
            else if (happened is RunEvent.Cancelled)
            {
                Assert.All(Ids, id => Assert.True(_ended.ContainsKey(id) || _stopped.Contains(id)));
            }
        }

        private void Check(Effect effect, RunEvent cause)
        {
            switch (effect)
            {
                case Effect.AskForApproval(var id, var deadline):
                    CheckItsTimeHasCome(id);
                    _asked.Add(id, deadline);
                    break;
                case Effect.Enqueue(var id):
                    CheckItsTimeHasCome(id);
                    Assert.True(_plan.Workflows[id].Approval is null || _approved.Contains(id));
                    Assert.True(_everQueued.Add(id) && _queued.Add(id));
                    _asked.Remove(id);
                    break;
                case Effect.Start(var id, var deadline):
                    Assert.True(_queued.Remove(id));
                    _running.Add(id, deadline);
                    _hasStarted = true;
                    break;
                case Effect.Stop(var id, var deadline):
                    Assert.True(_running.ContainsKey(id) && _stopped.Add(id));
                    _running[id] = deadline;
                    break;
                case Effect.End(var id, var status, _):
                    Assert.False(status == Status.Skipped && _running.ContainsKey(id));
                    if (cause is RunEvent.DeadlinePassed passed && passed.Workflow == id)
                    {
                        Assert.True((_running.GetValueOrDefault(id) ?? _asked.GetValueOrDefault(id)) <= _now);
                    }

                    _ended.Add(id, status);
                    _ = (_queued.Remove(id), _asked.Remove(id), _running.Remove(id));
                    break;
                case Effect.Finish(var status):
                    Assert.Equal(_plan.Workflows.Count, _ended.Count);
                    var hasFailure = Ids.Any(id => _ended[id].IsFailure() && !_plan.Workflows[id].IgnoreFailure);
                    Assert.False(status == Status.Success && (hasFailure || _wasCancelled));
                    _result = status;
                    break;
            }
        }

        private void CheckItsTimeHasCome(int id)
        {
            var workflow = _plan.Workflows[id];
            Assert.False(_isHeld || _hasPredecessor || _wasCancelled || _ended.ContainsKey(id));
            Assert.Empty(Ids.Where(other => _plan.Workflows[other].Stage < workflow.Stage).Except(_ended.Keys));
            Assert.All(workflow.Needs, need => Assert.True(_ended[need.Workflow] switch
            {
                _ when need.Accepts == Outcomes.AnyFailure =>
                    Ancestry.OfWorkflow(_plan, id).Any(other => _ended.GetValueOrDefault(other).IsFailure()),
                Status.Success => need.Accepts.HasFlag(Outcomes.Success),
                Status.Failure or Status.Error => need.Accepts.HasFlag(Outcomes.Failure),
                var other => other == Status.Skipped && need.Accepts.HasFlag(Outcomes.Skipped),
            }));
        }

        private bool IsUninterruptible(int id) => !(_plan.Workflows[id].Interruptible ?? !_approved.Contains(id));

        private Status UnfinishedStatus() =>
            _queued.Count + _running.Count == 0 && (_asked.Count > 0 || _isHeld) ? Status.Blocked
            : _hasStarted ? Status.Running
            : Status.Pending;
    }
}
