pts(P,X) :- addr(P,X).
pts(P,X) :- move(P,Q), pts(Q,X).
pts(P,X) :- fetch(P,Q), pts(Q,R), pts(R,X).
pts(R,X) :- stash(P,Q), pts(P,R), pts(Q,X).
answer(N) :- N = #count{P,X : pts(P,X)}.
#show answer/1.
