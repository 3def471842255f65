begin_version
3
end_version
begin_metric
1
end_metric
11
begin_variable
var0
0
2
Atom live(mains)
NegatedAtom live(mains)
end_variable
begin_variable
var1
-1
2
Atom key()
NegatedAtom key()
end_variable
begin_variable
var2
-1
2
Atom card()
NegatedAtom card()
end_variable
begin_variable
var3
-1
2
Atom inside()
NegatedAtom inside()
end_variable
begin_variable
var4
-1
2
Atom closed(porch)
NegatedAtom closed(porch)
end_variable
begin_variable
var5
-1
2
Atom closed(fuse)
NegatedAtom closed(fuse)
end_variable
begin_variable
var6
0
2
Atom live(fuse)
NegatedAtom live(fuse)
end_variable
begin_variable
var7
0
2
Atom live(porch)
NegatedAtom live(porch)
end_variable
begin_variable
var8
-1
2
Atom seen(porch)
NegatedAtom seen(porch)
end_variable
begin_variable
var9
0
2
Atom new-axiom@0()
NegatedAtom new-axiom@0()
end_variable
begin_variable
var10
1
2
Atom dark()
NegatedAtom dark()
end_variable
0
begin_state
1
1
1
1
0
1
1
1
1
1
1
end_state
begin_goal
2
8 0
10 0
end_goal
7
begin_operator
enter 
1
2 0
1
0 3 -1 0
2
end_operator
begin_operator
enter 
1
1 0
1
0 3 -1 0
2
end_operator
begin_operator
flip fuse
1
3 0
2
1 5 1 5 -1 0
1 5 0 5 -1 1
3
end_operator
begin_operator
flip porch
1
3 0
2
1 4 1 4 -1 0
1 4 0 4 -1 1
3
end_operator
begin_operator
look 
0
1
1 7 0 8 -1 0
0
end_operator
begin_operator
take-card 
0
1
0 2 -1 0
1
end_operator
begin_operator
take-key 
0
1
0 1 -1 0
1
end_operator
6
begin_rule
0
0 1 0
end_rule
begin_rule
2
5 0
0 0
6 1 0
end_rule
begin_rule
2
5 0
7 0
6 1 0
end_rule
begin_rule
2
4 0
6 0
7 1 0
end_rule
begin_rule
1
7 0
9 1 0
end_rule
begin_rule
1
9 1
10 1 0
end_rule
