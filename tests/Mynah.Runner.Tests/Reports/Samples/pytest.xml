<?xml version="1.0" encoding="utf-8"?><testsuites><testsuite name="pytest" errors="1" failures="1" skipped="1" tests="5" time="0.365" timestamp="2026-12-20T02:13:08.096140" hostname="ci"><testcase classname="test_cart" name="test_adds" time="0.001" /><testcase classname="test_cart" name="test_totals" time="0.001"><failure message="AssertionError: totals &lt;tax&gt;&#10;assert (1 + 1) == 3">&gt;   def test_totals(): assert 1 + 1 == 3, "totals &lt;tax&gt;"
E   AssertionError: totals &lt;tax&gt;
E   assert (1 + 1) == 3

test_cart.py:5: AssertionError</failure></testcase><testcase classname="test_cart" name="test_stores" time="0.001"><error message="failed on setup with &quot;RuntimeError: no database&quot;">@pytest.fixture
&gt;   def db(): raise RuntimeError("no database")
E   RuntimeError: no database

test_cart.py:3: RuntimeError</error></testcase><testcase classname="test_cart" name="test_ships" time="0.000"><skipped type="pytest.skip" message="later">/src/test_cart.py:7: later</skipped></testcase><testcase classname="test_cart" name="test_waits" time="0.121" /></testsuite></testsuites>