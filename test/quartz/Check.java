// Gives real Quartz the texts that cases.sql prints, and compares its fires with qcron's.

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.text.ParseException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Date;
import java.util.Map;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.quartz.CronExpression;

public class Check {
    static final int FIRES = 70;
    static final int FEWEST_CASES = 1000;
    static final Date START = Date.from(Instant.parse("2001-01-01T00:00:00Z"));
    static final Date STOP = Date.from(Instant.parse("2100-01-01T00:00:00Z"));
    static final boolean HAS_SPECIALS_IN_LISTS = CronExpression.isValidExpression("0 0 0 1,L,LW * ?");

    static long[] fires(CronExpression expression) {
        LongStream.Builder fires = LongStream.builder();
        Date fire = START;

        expression.setTimeZone(TimeZone.getTimeZone("UTC"));
        for (int i = 0; i < FIRES; i++) {
            fire = expression.getTimeAfter(fire);
            if (fire == null || !fire.before(STOP))
                break;
            fires.add(fire.getTime() / 1000);
        }
        return fires.build().toArray();
    }

    static String verdict(String text, long[] expected) {
        String days = text.split(" +")[3].toUpperCase();

        if (!HAS_SPECIALS_IN_LISTS && days.contains(",") && days.matches(".*[LW].*"))
            return "skipped, as L and W in lists need Quartz 2.5";
        try {
            CronExpression expression = new CronExpression(text);

            // Quartz's search can hang on a day that a month may lack.
            if (days.matches(".*((2[89]|3[01])W|L-(2[6-9]|30)).*"))
                return "taken, fires not compared";
            return Arrays.equals(fires(expression), expected) ? "same fires" : "FAILED, other fires";
        } catch (ParseException e) {
            return "FAILED, refused";
        }
    }

    public static void main(String[] arguments) throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        Map<String, Integer> counts = new TreeMap<>();
        boolean failed = false;

        for (String line; (line = input.readLine()) != null;) {
            String[] columns = line.split("\t", -1);
            long[] expected =
                Arrays.stream(columns[2].split(" ")).filter(s -> !s.isEmpty()).mapToLong(Long::parseLong).toArray();
            String verdict = verdict(columns[1], expected);

            counts.merge(columns[0] + ": " + verdict, 1, Integer::sum);
            if (verdict.startsWith("FAILED")) {
                System.out.println(columns[0] + ": " + verdict + ": " + columns[1]);
                failed = true;
            }
        }
        counts.forEach((verdict, count) -> System.out.printf("%6d %s%n", count, verdict));
        for (String origin : new String[] {"cron_format", "cron_is_valid"}) {
            if (counts.getOrDefault(origin + ": same fires", 0) < FEWEST_CASES) {
                System.out.println(origin + ": FAILED, too few cases");
                failed = true;
            }
        }
        System.exit(failed ? 1 : 0);
    }
}
