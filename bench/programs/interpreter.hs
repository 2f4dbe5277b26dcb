module Main(main) where

data Name = Fib | N deriving Eq
data Operator = Add | Sub | Less
data Expr = Lit Int | Var Name | Fun Name Expr | Call Expr Expr | Op Operator Expr Expr
          | Test Expr Expr Expr | Letrec Name Expr Expr
data Value = Int Int | Closure Name Expr Env
type Env = [(Name, Value)]

find :: Name -> Env -> Value
find name ((key, value) : env) = if name == key then value else find name env

eval :: Expr -> Env -> Value
eval (Lit n) _ = Int n
eval (Var name) env = find name env
eval (Fun name body) env = Closure name body env
eval (Call f a) env = apply (eval f env) (eval a env)
eval (Op o a b) env = operate o (eval a env) (eval b env)
eval (Test c a b) env = eval (if number (eval c env) == 0 then b else a) env
eval (Letrec name e body) env = eval body inner where inner = (name, eval e inner) : env

apply :: Value -> Value -> Value
apply (Closure name body env) value = eval body ((name, value) : env)

operate :: Operator -> Value -> Value -> Value
operate Add (Int a) (Int b) = Int (a + b)
operate Sub (Int a) (Int b) = Int (a - b)
operate Less (Int a) (Int b) = Int (if a < b then 1 else 0)

number :: Value -> Int
number (Int n) = n

back :: Int -> Expr
back k = Call (Var Fib) (Op Sub (Var N) (Lit k))

program :: Expr
program = Letrec Fib (Fun N (Test (Op Less (Var N) (Lit 2)) (Var N) (Op Add (back 1) (back 2))))
                 (Call (Var Fib) (Lit 29))

main :: IO ()
main = print (number (eval program []))
