data E = Var | Num Int | Plus E E | Times E E | Sine E | Cosine E deriving Eq

d Var = Num 1
d (Num _) = Num 0
d (Plus a b) = add (d a) (d b)
d (Times a b) = add (mul (d a) b) (mul a (d b))
d (Sine a) = mul (d a) (Cosine a)
d (Cosine a) = mul (Num (-1)) (mul (d a) (Sine a))

add (Num 0) b = b
add a (Num 0) = a
add (Num m) (Num n) = Num (m + n)
add a b = if a == b then mul (Num 2) a else Plus a b

mul (Num 0) _ = Num 0
mul _ (Num 0) = Num 0
mul (Num 1) b = b
mul (Num m) (Num n) = Num (m * n)
mul a b = Times a b

size :: E -> Int
size (Plus a b) = 1 + (size a + size b)
size (Times a b) = 1 + (size a + size b)
size (Sine a) = 1 + size a
size (Cosine a) = 1 + size a
size _ = 1

main = print (sum [size (iterate d (Times (Sine (Times Var Var)) (Plus Var (Num k))) !! 7) | k <- [1 .. 1000]])
