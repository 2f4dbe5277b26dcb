:- table cost(_, _, min).
cost(S, S, 0).
cost(S, Y, D) :- cost(S, X, C), road(X, Y, W), D is C + W, D =< 35.
main :- aggregate_all(sum(D), (between(0, 29, S), cost(S, _, D)), N), write(N), nl.
