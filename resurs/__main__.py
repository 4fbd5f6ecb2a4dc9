from resurs.cli import main

main()
