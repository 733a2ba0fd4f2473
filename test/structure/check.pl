# Prints the violations of one rule, and fails if there are any. test/lint runs this.
# Usage: check.pl calls SOURCE_FOLDER [COMPILER_FLAG]...
#        check.pl length FILE...
use strict;
use warnings;

use FindBin;
use lib $FindBin::Bin;
use Structure qw(call_violations long_functions);

my %check = (calls => \&call_violations, length => \&long_functions);
my ($rule, @arguments) = @ARGV;
my @violations = $check{$rule}->(@arguments);

print "$_\n" for @violations;
exit(@violations ? 1 : 0);
