from _batten_command import main

main()
