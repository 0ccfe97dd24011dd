<?xml version="1.0" encoding="UTF-8"?>
<testsuite name="(empty)"
	tests="4"
	failures="1"
	disabled="1"
	skipped="0"
	hostname=""
	time="0"
	timestamp="2026-12-20T02:13:09"
	>
	<testcase name="adds" classname="adds" time="0.01943" status="run">
		<system-out></system-out>
	</testcase>
	<testcase name="totals" classname="totals" time="0.0505133" status="fail">
		<failure message=""/>
		<system-out>expected 3, got 2
</system-out>
	</testcase>
	<testcase name="ships" classname="ships" time="0" status="disabled">
		<system-out>Disabled</system-out>
	</testcase>
	<testcase name="waits" classname="waits" time="0.137098" status="run">
		<system-out></system-out>
	</testcase>
</testsuite>
