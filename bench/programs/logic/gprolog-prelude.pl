% What GNU Prolog needs before the programs that are written for SWI-Prolog.
aggregate_all(count, Goal, N) :- findall(x, Goal, Xs), length(Xs, N).
aggregate_all(sum(X), Goal, N) :- findall(X, Goal, Xs), sum_list(Xs, N).
:- initialization((main, halt)).
