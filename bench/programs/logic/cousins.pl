:- table level/2.
level(X, Y) :- up(X, P), up(Y, P).
level(X, Y) :- up(X, P), level(P, Q), up(Y, Q).
main :- aggregate_all(count, level(_, _), N), write(N), nl.
