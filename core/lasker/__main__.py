from lasker.cli import main

main()
