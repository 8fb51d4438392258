module example.com/counterfoil/migrations

go 1.26.0
