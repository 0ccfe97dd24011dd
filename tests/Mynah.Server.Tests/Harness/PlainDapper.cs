// Tests are never compiled ahead of time, so their few queries need no generated code.
[module: Dapper.DapperAot(false)]
